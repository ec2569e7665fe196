import { hash, timingSafeEqual } from 'node:crypto';

export const MASK = '********';

/** Hides each secret, also as JSON spells it. */
export function withoutSecrets(text: string, secrets: readonly unknown[]): string {
  return secrets
    .flatMap((value) => (value === null || value === undefined ? [] : String(value)))
    .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)])
    .filter((secret) => secret !== '')
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
}

/** Takes as long wherever the two differ. */
export function isSameSecret(a: string, b: string): boolean {
  return timingSafeEqual(hash('sha256', a, 'buffer'), hash('sha256', b, 'buffer'));
}
