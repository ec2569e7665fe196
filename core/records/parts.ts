// What the behaviours of built-in models share.
import { fieldOf, modelNamed } from '../models/catalog.ts';
import type { Values } from '../models/model.ts';
import { type Change, deletedIds } from './change.ts';
import type { Tx } from './context.ts';
import { matchRows } from './find.ts';
import { storedFields } from './row.ts';
import { saveAll } from './save.ts';

/** Gives `field` the value of `source` while it has none of its own. */
export function follow(record: Values, before: Values | undefined, field: string, source: string): void {
  const followed = before && record[field] === before[field] && before[field] === before[source];
  if (record[field] === null || followed) record[field] = record[source];
}

/** Deletes the `part` records whose `owner` is a record that these changes delete. */
export async function removeParts(tx: Tx, changes: Change[], part: string, owner: string): Promise<void> {
  const tuples = deletedIds(changes).map((id) => [id]);
  if (tuples.length === 0) return;
  const model = modelNamed(tx.catalog, part);
  const rows = (
    await matchRows(tx, model, { by: [fieldOf(model, owner)], tuples, select: storedFields(model) })
  ).flat();
  if (rows.length > 0)
    await saveAll(
      tx,
      model,
      rows.map((before) => ({ kind: 'delete', before })),
    );
}
