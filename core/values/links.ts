/**
 * Whether this is a path on this server, or an http or https URL. Browsers read a backslash as a slash and skip tabs
 * and line breaks, which would turn a path into another host.
 */
export function isSafeLink(target: string): boolean {
  if (/[\\\p{Cc}]/u.test(target)) return false;
  return /^\/(?!\/)/.test(target) || (/^https?:\/\//i.test(target) && URL.canParse(target));
}
