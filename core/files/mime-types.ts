import { posix } from 'node:path';
import { lookup } from 'mime-types';

const UNKNOWN = 'application/octet-stream';

/** What clients send when nobody told them the type. */
const SAYS_NOTHING = [UNKNOWN, 'application/x-www-form-urlencoded'];

export function isMimeType(text: string): boolean {
  return /^[\w!#$&^.+-]{1,127}\/[\w!#$&^.+-]{1,127}$/.test(text);
}

/** The type that the sender gave, else the one that the name suggests. */
export function mimeTypeFor(name: string, given?: string): string {
  const type = given?.split(';')[0]?.trim().toLowerCase() ?? '';
  if (isMimeType(type) && !SAYS_NOTHING.includes(type)) return type;
  return lookup(posix.extname(name)) || UNKNOWN;
}
