export const ROLE_PREFIX = 'ROLE_';

export function authorityOf(role: string): string {
  return role.startsWith(ROLE_PREFIX) ? role : `${ROLE_PREFIX}${role}`;
}

/** The entries of a list with commas, less any brackets around it and quotes around them. */
export function rolesIn(list: string): string[] {
  return list
    .replace(/^\s*\[(.*)\]\s*$/s, (_, inner: string) => inner.replaceAll('"', ''))
    .split(',')
    .flatMap((role) => role.trim() || []);
}

export function authoritiesIn(list: string): string[] {
  return rolesIn(list).map(authorityOf);
}
