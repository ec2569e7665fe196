import { Refusal } from '../errors.ts';

export function malformedSetting(setting: string, shape: string): Refusal {
  // The value is not shown, because it may hold a password.
  return new Refusal('invalid', 'invalid_setting', `${setting} must look like ${shape}.`);
}

/** Refuses a server's URL that has another protocol or path, or whose password would be read as something else. */
export function serverUrl(setting: string, text: string, protocol: string, path: RegExp, shape: string): string {
  const url = URL.parse(text);
  const isSound =
    url?.hostname &&
    [`${protocol}:`, `${protocol}s:`].includes(url.protocol) &&
    path.test(url.pathname) &&
    !url.hash &&
    !url.search.includes('@') &&
    isDecodable(`${url.username}:${url.password}`);
  if (isSound) return url.href;
  throw malformedSetting(setting, `${shape}, or ${protocol}s://… for TLS. Percent-encode the user and the password`);
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}
