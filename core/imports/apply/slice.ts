import type { Scalar } from '../../models/model.ts';
import type { Change } from '../../records/change.ts';
import type { Tx } from '../../records/context.ts';
import { tokenOf } from '../../records/row.ts';
import { keyFields, type Plan } from '../plan/plan.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Applying } from './applying.ts';
import { changedBy, type RowResult, settledAs } from './row-result.ts';
import type { Sieve, Sifted } from './sieve.ts';
import { Snapshot, type Tables } from './snapshot.ts';
import { Written } from './written.ts';

/** Some rows, with what the database held for them at one moment. */
export interface Slice {
  rows: ReadRow[];
  /** By position in `rows`. */
  sifted: Sifted[];
  /** The other rows, which the snapshot is for. */
  rest: ReadRow[];
  snapshot: Snapshot;
  /** The keys, where they were not looked for. */
  presumed?: Scalar[][];
}

export interface Reading {
  /** The batch's transaction, or another connection. */
  tx: Tx;
  sieve: Sieve | undefined;
  tables: Tables | undefined;
  presumesKeys?: boolean;
}

export async function readSlice(applying: Applying, rows: ReadRow[], reading: Reading): Promise<Slice> {
  const { tx, sieve, tables, presumesKeys } = reading;
  const snapshot = await Snapshot.ofLookups(tx, applying.plan, rows, tables);
  if (presumesKeys) return { rows, sifted: [], rest: rows, snapshot, presumed: snapshot.presumeKeys(rows) };
  const sifted = sieve ? await sieve(tx, snapshot, rows) : [];
  const rest = sieve ? rows.filter((_, index) => sifted[index] === undefined) : rows;
  await snapshot.readKeys(tx, rest);
  return { rows, sifted, rest, snapshot };
}

function* siftedKeys({ rows, sifted, snapshot }: Slice): Generator<Scalar> {
  for (const [index, found] of sifted.entries())
    if (found !== undefined) yield tokenOf(snapshot.keyOf(rows[index] as ReadRow) ?? []);
}

/** Whether it might have come out otherwise, had it seen what the slice `since` and later ones changed. */
export function isStale(plan: Plan, slice: Slice, written: Written, since: number): boolean {
  if (written.touches(keyFields(plan), siftedKeys(slice), since)) return true;
  return slice.snapshot.sought().some(([by, tokens]) => written.touches(by, tokens, since));
}

/** Whether one of the slice's planned changes is to a record that has, or gets, the key of a row that was sifted out. */
export function upsetsSifting(plan: Plan, slice: Slice, changes: Change[]): boolean {
  if (slice.rest.length === slice.rows.length || slice.rest.length === 0) return false;
  const [own, sifted] = [new Written(plan), new Set(slice.sifted)];
  own.add(
    0,
    changes.filter((change) => !sifted.has(change)),
  );
  return own.touches(keyFields(plan), siftedKeys(slice), 0);
}

function resultOfSifted(row: ReadRow, found: number | Change): RowResult {
  return typeof found === 'number' ? settledAs(row, 'unchanged', found) : changedBy(row, found);
}

/** Results for the slice's leading rows, given those for the leading ones of its `rest`. */
export function withSifted({ rows, sifted, rest }: Slice, planned: RowResult[]): RowResult[] {
  if (rest.length === rows.length) return planned;
  const results: RowResult[] = [];
  let used = 0;
  for (const row of rows) {
    const found = sifted[results.length];
    const result = found === undefined ? planned[used++] : resultOfSifted(row, found);
    if (!result) break;
    results.push(result);
  }
  return results;
}
