import { type Problem, Refusal } from '../errors.ts';
import type { Model, Values } from '../models/model.ts';
import { demand } from './actor.ts';
import { type Prepared, recordOf, type Write } from './change.ts';
import type { Tx } from './context.ts';
import { findRows, loadLists } from './find.ts';
import { isKeptElsewhere } from './other-sides.ts';
import { startPreparation } from './preparation.ts';
import { prepare } from './prepare.ts';
import { noSuchRecord, refusalFor, refuseReadOnly } from './refusals.ts';
import type { Row } from './row.ts';
import { saveAlone } from './save-alone.ts';
import { isInScope } from './scope.ts';
import { lockModel } from './tx.ts';
import { type Writer, writeEach } from './write.ts';

/** The one write pipeline, for one model. The caller holds the model's lock. */
export async function openWriter(tx: Tx, model: Model): Promise<Writer> {
  refuseReadOnly(model);
  return { ...(await startPreparation(tx, model)), saveAll, latest: { hadDuplicates: false } };
}

/** Saves writes to distinct records, and throws at the first that is refused. The caller then undoes the rest. */
export async function saveAll(tx: Tx, model: Model, writes: Write[]): Promise<Row[]> {
  tx.onWrite?.(model);
  await lockModel(tx, model, 'shared');
  const writer = await openWriter(tx, model);
  if (writer.hooks.length > 0) return saveInOrder(writer, writes);
  const results = await prepare(writer, writes);
  const rows = results.map(savedRow);
  const changes = results.filter((result) => result.kind !== 'rejected' && result.kind !== 'unchanged');
  for (const problems of (await writeEach(writer, changes)).values()) throw refusalFor(problems);
  for (const { notes = [] } of results) tx.journal.notes.push(...notes);
  return rows;
}

function savedRow(result: Prepared): Row {
  if (result.kind === 'rejected') throw refusalFor(result.problems);
  return result.kind === 'unchanged' ? result.before : recordOf(result);
}

/** Hooks may change any record, so each is read again: before its turn, and for the caller. */
async function saveInOrder(writer: Writer, writes: Write[]): Promise<Row[]> {
  const current = async (row: Row) => (await findRows(writer.tx, writer.model, [row.id]))[0];
  const rows: Row[] = [];
  for (let write of writes) {
    if (write.kind !== 'create' && rows.length > 0) {
      const before = await current(write.before);
      if (!before) throw noSuchRecord(writer.model, write.before.id);
      write = { ...write, before };
    }
    const row = savedRow(await saveAlone(writer, write));
    rows.push((await current(row)) ?? row);
  }
  return rows;
}

async function saveOne(tx: Tx, model: Model, write: Write): Promise<Row> {
  return (await saveAll(tx, model, [write]))[0] as Row;
}

async function lockRecord(tx: Tx, model: Model, id: number, version: number | undefined): Promise<Row> {
  refuseReadOnly(model);
  tx.onWrite?.(model);
  await lockModel(tx, model, 'shared');
  const [row] = await findRows(tx, model, [id], { lock: true });
  if (!row || !isInScope(tx.actor, model, row)) throw noSuchRecord(model, id);
  if (version !== undefined && version !== row.version) {
    const message = `This ${model.name} has changed since version ${version}. Read it again and repeat your change.`;
    throw new Refusal('conflict', 'stale_version', message);
  }
  return row;
}

/** `problems` are what the caller has found wrong already. The record is then refused, with all else that is wrong. */
export function createRecord(tx: Tx, model: Model, values: Values, problems?: Problem[]): Promise<Row> {
  return saveOne(tx, model, { kind: 'create', values, problems });
}

export function lockForUpdate(tx: Tx, model: Model, id: number, version?: number): Promise<Row> {
  demand(tx.actor, 'PUT', model.name);
  return lockRecord(tx, model, id, version);
}

export async function updateRecord(tx: Tx, model: Model, id: number, values: Values, version?: number): Promise<Row> {
  return updateRow(tx, model, await lockForUpdate(tx, model, id, version), values);
}

export async function updateRow(tx: Tx, model: Model, before: Row, values: Values, problems?: Problem[]): Promise<Row> {
  await loadLists(
    tx,
    [before],
    model.fields.filter(({ name }) => values[name] !== undefined),
  );
  const after = await saveOne(tx, model, { kind: 'update', before, values, problems });
  // A record that joins or leaves its own mapped list is written again, as the other side.
  const listsOwnKind = model.fields.some((field) => isKeptElsewhere(field) && field.target === model.name);
  return listsOwnKind ? ((await findRows(tx, model, [before.id]))[0] ?? after) : after;
}

export async function deleteRecord(tx: Tx, model: Model, id: number, version?: number): Promise<void> {
  demand(tx.actor, 'DELETE', model.name);
  await saveOne(tx, model, { kind: 'delete', before: await lockRecord(tx, model, id, version) });
}

export async function getRow(tx: Tx, model: Model, id: number): Promise<Row> {
  demand(tx.actor, 'GET', model.name);
  const [row] = await findRows(tx, model, [id]);
  if (!row || !isInScope(tx.actor, model, row)) throw noSuchRecord(model, id);
  return row;
}
