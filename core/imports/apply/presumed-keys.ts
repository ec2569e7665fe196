// A first load looks for a million keys and finds none. Such rows are planned as new, and their keys are left to the
// unique index. Only where that proves too little are they looked for, just before the slice is written.
import { tableIn } from '../../db/session.ts';
import { queryCount } from '../../db/text-query.ts';
import { constraintsOf } from '../../models/constraints.ts';
import type { Field, Scalar } from '../../models/model.ts';
import { isPlain } from '../../records/at-once.ts';
import type { Change } from '../../records/change.ts';
import { matchRows } from '../../records/find.ts';
import { type Writer, writeAsSpelt } from '../../records/write.ts';
import type { ImportRecord } from '../import-record.ts';
import type { Applying } from './applying.ts';

/** Keys that a slice took to have no record. */
export interface PresumedKeys {
  by: Field[];
  keys: Scalar[][];
  /** Whether the slice's changes create a record for each of them. */
  areAllCreated: boolean;
}

export function hasOnlyCreated({ created, updated, unchanged, deleted }: ImportRecord): boolean {
  return created > 0 && updated + unchanged + deleted === 0;
}

/** The index is asked for because people drop indexes before a large load. */
export async function canPresumeKeys({ plan: { model, keys }, writer, waitingKeys }: Applying) {
  const { tx } = writer;
  const isKey = (field: Field) => keys.some((key) => key.field === field);
  const index = constraintsOf(model).find((each) => each.kind === 'unique' && each.fields.every(isKey));
  // Where an insert takes several statements the keys must be looked for anyway, which a second connection does better.
  if (!index || waitingKeys || !isPlain(writer, [], 'create')) return false;
  const query = 'select count(*) from pg_index where indexrelid = to_regclass($1) and indisvalid and indisunique';
  return (await queryCount(tx, query, [tableIn(tx, index.name)])) > 0;
}

/** Writes the changes where that proves the keys new. Otherwise it writes nothing, and tells whether they are. */
export async function tryPresumed(writer: Writer, changes: Change[], { by, keys, areAllCreated }: PresumedKeys) {
  // A unique index lets any number of empty values in.
  const isProof = areAllCreated && !keys.some((key) => key.includes(null));
  if (isProof && (await writeAsSpelt(writer, changes))) return 'written';
  const found = await matchRows(writer.tx, writer.model, { by, tuples: keys, limit: 1 });
  return found.some((rows) => rows.length > 0) ? 'wrong' : 'right';
}
