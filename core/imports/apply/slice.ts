import type { Scalar } from '../../models/model.ts';
import type { Change } from '../../records/change.ts';
import { tokenOf, tupleOf } from '../../records/row.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Applying } from './applying.ts';
import { type RowResult, settledAs } from './row-result.ts';
import { sift } from './sieve.ts';
import { Snapshot, type Tables } from './snapshot.ts';

/** Some rows, with what the database held for them at one moment. */
export interface Slice {
  rows: ReadRow[];
  /** By position in `rows`, the records of those that were found to change nothing. */
  equals: (number | undefined)[];
  /** The other rows, which the snapshot is for. */
  rest: ReadRow[];
  snapshot: Snapshot;
}

export async function readSlice(applying: Applying, rows: ReadRow[], sifts: boolean, tables?: Tables): Promise<Slice> {
  const { tx } = applying.writer;
  const snapshot = await Snapshot.ofLookups(tx, applying.plan, rows, tables);
  const equals = sifts ? await sift(applying, snapshot, rows) : [];
  const rest = sifts ? rows.filter((_, index) => equals[index] === undefined) : rows;
  await snapshot.readKeys(tx, rest);
  return { rows, equals, rest, snapshot };
}

/** Whether one of these changes is to a record that has, or gets, the key of a row that was sifted out. */
export function upsetsSifting({ plan }: Applying, { rows, equals, rest, snapshot }: Slice, changes: Change[]): boolean {
  if (rest.length === rows.length || changes.length === 0) return false;
  const by = plan.keys.map(({ field }) => field);
  const touched = new Set<Scalar>();
  for (const { before, after } of changes)
    for (const record of [before, after]) if (record) touched.add(tokenOf(tupleOf(record, by)));
  return rows.some((row, index) => equals[index] !== undefined && touched.has(tokenOf(snapshot.keyOf(row) ?? [])));
}

/** Whether it would have come out otherwise, had these changes been written before it was read. */
export function isStale(applying: Applying, slice: Slice, changes: Change[]): boolean {
  return upsetsSifting(applying, slice, changes) || changes.some((change) => slice.snapshot.isAffectedBy(change));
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
