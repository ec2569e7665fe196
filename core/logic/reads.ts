// A script reads a record and then writes what it worked out from it. This keeps another transaction from getting between.
import type { Model } from '../models/model.ts';
import type { ScriptReads, Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import type { Row } from '../records/row.ts';
import { lockModel, Overtaken } from '../records/tx.ts';

const keyOf = (model: Model, id: number) => `${model.name}/${id}`;

/** `onTable` is set ahead of a batch's writes, where a script cannot write and so has nothing to lose. */
function readsOf(tx: Tx): ScriptReads | undefined {
  return tx.onTable ? undefined : tx.reads;
}

/** The current version of each record. The model's lock comes first, as in a save. */
async function lockRows(tx: Tx, model: Model, ids: number[]): Promise<Map<number, unknown>> {
  await lockModel(tx, model, 'shared');
  return new Map((await findRows(tx, model, ids, { lock: true })).map(({ id, version }) => [id, version]));
}

async function readLocked(tx: Tx, model: Model, read: () => Promise<Row[]>): Promise<Row[]> {
  for (;;) {
    const rows = await read();
    if (rows.length === 0) return rows;
    const ids = rows.map(({ id }) => id);
    const versions = await lockRows(tx, model, ids);
    // A row that changed while its lock was awaited may no longer match.
    if (rows.every(({ id, version }) => versions.get(id) === version)) return rows;
  }
}

export async function readForScript(tx: Tx, model: Model, read: () => Promise<Row[]>): Promise<Row[]> {
  const reads = readsOf(tx);
  if (!reads) return read();
  if (reads.locking) return readLocked(tx, model, read);
  const rows = await read();
  for (const { id, version } of rows) {
    const key = keyOf(model, id);
    if (!reads.versions.has(key) && !reads.held.has(key)) reads.versions.set(key, version);
  }
  return rows;
}

/** Before a script's update or delete. From here on the record is locked, so any change to it is this transaction's. */
export async function confirmRead(tx: Tx, model: Model, id: number): Promise<void> {
  const reads = readsOf(tx);
  const key = keyOf(model, id);
  if (!reads || reads.locking || reads.held.has(key)) return;
  if (reads.versions.has(key)) {
    const versions = await lockRows(tx, model, [id]);
    if (versions.get(id) !== reads.versions.get(key)) throw new Overtaken();
  }
  reads.held.add(key);
}
