import { createHash } from 'node:crypto';
import pg from 'pg';

const LONGEST_IDENTIFIER = 63;

export const identifier = pg.escapeIdentifier;

export function qualified(schema: string, name: string): string {
  return `${identifier(schema)}.${identifier(name)}`;
}

/** A readable name that is distinct for distinct parts, and that PostgreSQL will not cut short. */
export function derivedName(prefix: string, parts: readonly string[]): string {
  const digest = createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 10);
  return `${`_${prefix}_${parts.join('_')}`.slice(0, LONGEST_IDENTIFIER - digest.length - 1)}_${digest}`;
}

/** The name itself where it fits. */
export function fittedName(name: string): string {
  return name.length <= LONGEST_IDENTIFIER ? name : derivedName('long', [name]);
}
