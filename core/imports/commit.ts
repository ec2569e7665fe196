import { transaction } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { settingOf } from '../limits.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { counted } from '../values/wording.ts';
import { demandOwnership } from './control.ts';
import { type ImportRecord, isDryRun, loadVisibleImport, updateImport } from './import-record.ts';
import { fileMayHoldSecrets } from './secrets.ts';
import { createImport, demandWriteRight } from './submit.ts';
import { isUndone } from './undo/submit.ts';

function cannot(message: string): Refusal {
  return new Refusal('conflict', 'cannot_commit', message);
}

/** Runs a dry run's file for real, against the records as they are now. Asked again, it gives the same import until that is undone. */
export function commitDryRun(store: Store, actor: Actor, id: number): Promise<ImportRecord> {
  return transaction(store.pool, actor.tenant, async (session) => {
    const record = await loadVisibleImport(session, actor, id, { lock: true });
    demandOwnership(actor, record);
    if (!isDryRun(record)) throw cannot(`Import ${id} is no dry run.`);
    if (!record.finishedAt)
      throw new Refusal('conflict', 'import_not_ended', `Import ${id} has not ended yet. Wait for it.`);
    if (!record.reading) throw cannot(`The file of import ${id} was not read. Upload it again.`);
    demandWriteRight(actor, record.model);
    const commits = session.db.selectFrom('ImportRecord').selectAll().where('commitOf', '=', id);
    const earlier = await commits.where('status', '!=', 'FAILED').orderBy('id', 'desc').executeTakeFirst();
    if (earlier && !(await isUndone(session, earlier.id))) return earlier as ImportRecord;
    const { model, file, fileName, md5 } = record;
    if (fileMayHoldSecrets(await store.catalogs.current(session), record))
      throw cannot(`The file of import ${id} was not kept, because it may hold passwords. Upload it again.`);
    if (file === null) {
      const kept = `Uploads are kept for ${counted(store.limits.uploadDays, 'day')}, as ${settingOf('uploadDays')} says.`;
      throw cannot(`The file of import ${id} has been removed. ${kept} Upload it again.`);
    }
    const options = JSON.stringify({ ...record.reading.inherited, ...record.options, dryRun: undefined });
    const commit = await createImport(session, actor, { model, file, fileName, md5, options, commitOf: id }, 'start');
    return updateImport(session, commit.id, {}, `Commits the dry run ${id}.`);
  });
}
