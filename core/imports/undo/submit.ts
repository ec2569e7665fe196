import type { Session } from '../../db/session.ts';
import { Refusal } from '../../errors.ts';
import { settingOf } from '../../limits.ts';
import type { Actor } from '../../records/actor.ts';
import type { Store } from '../../records/context.ts';
import { transact } from '../../records/tx.ts';
import { counted } from '../../values/wording.ts';
import { demandOwnership } from '../control.ts';
import { type ImportRecord, isDryRun, loadVisibleImport, updateImport } from '../import-record.ts';
import { createImport } from '../submit.ts';
import { oldestKept } from './expire.ts';
import type { Step } from './history.ts';
import { demandReversal } from './rights.ts';
import { UNDO_HEADER } from './segment.ts';

function cannot(message: string): Refusal {
  return new Refusal('conflict', 'cannot_undo', message);
}

/** Whether an undo has taken the import back, wholly or in part. */
export async function isUndone({ db }: Session, id: number): Promise<boolean> {
  const undos = await db
    .selectFrom('ImportRecord')
    .select(['status', 'created', 'updated', 'deleted'])
    .where('undoOf', '=', id)
    .where('finishedAt', 'is not', null)
    .execute();
  return undos.some(({ status, created, updated, deleted }) => status === 'SUCCESS' || created + updated + deleted > 0);
}

export function undoImport(store: Store, actor: Actor, id: number): Promise<ImportRecord> {
  return transact(store, actor, async (tx) => {
    const record = await loadVisibleImport(tx, actor, id, { lock: true });
    demandOwnership(actor, record);
    if (!record.finishedAt)
      throw new Refusal('conflict', 'import_not_ended', `Import ${id} has not ended yet. Wait for it, or cancel it.`);
    if (isDryRun(record)) throw cannot(`Import ${id} is a dry run, and wrote nothing.`);
    if (record.undoOf !== null) throw cannot(`Import ${id} is an undo. Import the file again instead.`);
    if (!record.undoable || record.finishedAt < oldestKept(store)) {
      throw cannot(
        `Import ${id} is too old. Undo data is kept for ${counted(store.limits.undoDays, 'day')}, as ${settingOf('undoDays')} says.`,
      );
    }
    const earlier = await tx.db
      .selectFrom('ImportRecord')
      .select('id')
      .where('undoOf', '=', id)
      .where((eb) => eb('finishedAt', 'is', null).or('status', '=', 'SUCCESS'))
      .executeTakeFirst();
    if (earlier)
      throw new Refusal('conflict', 'already_undone', `Import ${earlier.id} is the undo of import ${id} already.`);
    const writes = await tx.db
      .selectFrom('_undo_steps')
      .select(['model', 'kind'])
      .distinct()
      .where('import', '=', id)
      .execute();
    for (const write of writes) demandReversal(tx.catalog, actor, write as Step);

    const { model, fileName, md5 } = record;
    const warnings = writes.length === 0 ? [`Import ${id} wrote nothing, so there was nothing to undo.`] : [];
    const undo = await createImport(
      tx,
      actor,
      { model, fileName, md5, header: JSON.stringify(UNDO_HEADER), undoOf: id, warnings: JSON.stringify(warnings) },
      'start',
    );
    return updateImport(tx, undo.id, {}, `Undoes import ${id}.`);
  });
}
