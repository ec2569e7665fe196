import { z } from 'zod';
import { ID_FIELD } from '../models/audit-fields.ts';
import type { Field, Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { familyOf } from './match-modes.ts';
import { resolveSinglePath } from './paths.ts';
import { type Query, ROOT } from './query.ts';
import { badSearch } from './refusals.ts';

const MOST_KEYS = 10;
const DIRECTION = /^(asc|desc)$/i;

const keySchema = z.union([
  z.string().max(1000),
  z.strictObject({ field: z.string(), direction: z.string().regex(DIRECTION).optional() }),
]);

export const sortSchema = z.union(
  [keySchema, z.array(keySchema)],
  'Expected "name", "-name", "name,desc", { field, direction: "asc" or "desc" }, or an array of those',
);

export type Sort = z.infer<typeof sortSchema>;

interface SortKey {
  field: string;
  direction?: string;
}

/** Reads "a,-b", "a,desc,b", "a desc, b" and "a:desc". A direction alone belongs to the field before it. */
function keysIn(text: string): SortKey[] {
  const keys: SortKey[] = [];
  for (const part of text.split(/,|[\s:](?=(?:asc|desc)\s*(?:,|$))/i)) {
    const [word, last] = [part.trim(), keys.at(-1)];
    if (last && !last.direction && DIRECTION.test(word)) last.direction = word;
    else if (word)
      keys.push({ field: word.replace(/^[-+]/, ''), direction: word.startsWith('-') ? 'desc' : undefined });
  }
  return keys;
}

/** Text sorts without regard to case, and empty values come last in either direction. */
export function orderTerms(field: Field, value: string, descending = false): string[] {
  const direction = descending ? 'desc' : 'asc';
  // `nulls last` would keep the primary key's index from being read backwards.
  if (field === ID_FIELD && value.startsWith(`${ROOT}.`)) return [`${value} ${direction}`];
  const values = familyOf(field) === 'text' ? [`lower(${value})`, value] : [value];
  return values.map((each) => `${each} ${direction} nulls last`);
}

export function orderSql(tx: Tx, model: Model, query: Query, sort: Sort | null | undefined): string {
  const keys = [sort ?? []].flat().flatMap((key) => (typeof key === 'string' ? keysIn(key) : key));
  if (keys.length > MOST_KEYS) throw badSearch(null, 'invalid_sort', `Sort by at most ${MOST_KEYS} fields.`);
  const terms = keys.flatMap(({ field, direction }) => {
    const path = resolveSinglePath(tx, model, field);
    return orderTerms(path.field, query.valueAt(path), direction?.toLowerCase() === 'desc');
  });
  return `order by ${[...terms, ...(query.rank ? [`${query.rank} desc`] : []), `${ROOT}.id`].join(', ')}`;
}
