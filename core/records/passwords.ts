import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

const COST = { N: 2 ** 15, r: 8, p: 1 };

/** Marks a value that is already a hash. No user can send it: text with a NUL is refused everywhere. */
const SEALED = '\0';

function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { ...cost, maxmem: 256 * cost.N * cost.r };
    scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

export async function hashPassword(password: string): Promise<string> {
  if (password.startsWith(SEALED)) return password.slice(SEALED.length);
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return ['scrypt', COST.N, COST.r, COST.p, salt.toString('base64'), key.toString('base64')].join('$');
}

/** Takes as long without a hash as with one, so that timing does not tell which users exist. */
export async function matchesPassword(password: string, hash: unknown): Promise<boolean> {
  const [, N, r, p, salt = '', key = ''] = typeof hash === 'string' ? hash.split('$') : [];
  const cost = key ? { N: Number(N), r: Number(r), p: Number(p) } : COST;
  const [given, stored] = [await derive(password, Buffer.from(salt, 'base64'), cost), Buffer.from(key, 'base64')];
  return given.length === stored.length && timingSafeEqual(given, stored);
}

/** A hash in the form in which the write pipeline stores it as it is. */
export function sealed(hash: string): string {
  return SEALED + hash;
}

export function isSealed(value: unknown): boolean {
  return typeof value === 'string' && value.startsWith(SEALED);
}
