import type { Field, Scalar } from '../../models/model.ts';
import type { Change } from '../../records/change.ts';
import type { Tx } from '../../records/context.ts';
import { tokenOf } from '../../records/row.ts';
import type { Plan } from '../plan/plan.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Applying } from './applying.ts';
import { type RowResult, settledAs } from './row-result.ts';
import { sift } from './sieve.ts';
import { Snapshot, type Tables } from './snapshot.ts';
import { Written } from './written.ts';

/** Some rows, with what the database held for them at one moment. */
export interface Slice {
  rows: ReadRow[];
  /** By position in `rows`, the records of those that were found to change nothing. */
  equals: (number | undefined)[];
  /** The other rows, which the snapshot is for. */
  rest: ReadRow[];
  snapshot: Snapshot;
}

export interface Reading {
  /** The batch's transaction, or another connection. */
  tx: Tx;
  sifts: boolean;
  tables: Tables | undefined;
}

export async function readSlice(applying: Applying, rows: ReadRow[], { tx, sifts, tables }: Reading): Promise<Slice> {
  const snapshot = await Snapshot.ofLookups(tx, applying.plan, rows, tables);
  const equals = sifts ? await sift(tx, applying, snapshot, rows) : [];
  const rest = sifts ? rows.filter((_, index) => equals[index] === undefined) : rows;
  await snapshot.readKeys(tx, rest);
  return { rows, equals, rest, snapshot };
}

function* siftedKeys({ rows, equals, snapshot }: Slice): Generator<Scalar> {
  for (const [index, id] of equals.entries())
    if (id !== undefined) yield tokenOf(snapshot.keyOf(rows[index] as ReadRow) ?? []);
}

function keyFields({ keys }: Plan): Field[] {
  return keys.map(({ field }) => field);
}

/** Whether it might have come out otherwise, had it seen what the slice `since` and later ones changed. */
export function isStale(plan: Plan, slice: Slice, written: Written, since: number): boolean {
  if (written.touches(keyFields(plan), siftedKeys(slice), since)) return true;
  return slice.snapshot.sought().some(([by, tokens]) => written.touches(by, tokens, since));
}

/** Whether one of the slice's own changes is to a record that has, or gets, the key of a row that was sifted out. */
export function upsetsSifting(plan: Plan, slice: Slice, changes: Change[]): boolean {
  if (slice.rest.length === slice.rows.length) return false;
  const own = new Written(plan);
  own.add(0, changes);
  return own.touches(keyFields(plan), siftedKeys(slice), 0);
}

/** Results for the slice's leading rows, given those for the leading ones of its `rest`. */
export function withSifted({ rows, equals, rest }: Slice, planned: RowResult[]): RowResult[] {
  if (rest.length === rows.length) return planned;
  const results: RowResult[] = [];
  let used = 0;
  for (const row of rows) {
    const id = equals[results.length];
    const result = id === undefined ? planned[used++] : settledAs(row, 'unchanged', id);
    if (!result) break;
    results.push(result);
  }
  return results;
}
