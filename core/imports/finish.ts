import { type Session, transaction } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { discardFile } from '../files/stored-files.ts';
import { noteEnded } from '../jobs/job-events.ts';
import { closeJob } from '../jobs/open-jobs.ts';
import type { Store } from '../records/context.ts';
import { counted } from '../values/wording.ts';
import { countRows } from './count-rows.ts';
import { type ImportStatus, OUTCOMES } from './import-model.ts';
import { type ImportRecord, isDryRun, loadImport, rowsDone, runsWhole, updateImport } from './import-record.ts';
import { fileMayHoldSecrets } from './secrets.ts';
import { tellSubmitter } from './tell-submitter.ts';

/** Gives a locked, unfinished import its final status, and its submitter a message, in which `told` stands for `error`. */
export async function endImport(
  session: Session,
  record: ImportRecord,
  status: ImportStatus,
  error?: string,
  told = error,
) {
  const warnings = [...record.warnings];
  if (record.warned > 0)
    warnings.push(`${counted(record.warned, 'row')} ${isDryRun(record) ? 'would go' : 'went'} in with a warning.`);
  const tally = OUTCOMES.filter((outcome) => record[outcome] > 0).map((outcome) => `${record[outcome]} ${outcome}`);
  const changes = {
    status,
    error,
    warnings: JSON.stringify(warnings),
    total: status === 'CANCELLED' ? record.total : rowsDone(record),
    startedAt: record.startedAt,
    finishedAt: new Date(),
  };
  const line = [`Ended as ${status}${tally.length > 0 ? `: ${tally.join(', ')}` : ''}.`, error]
    .filter(Boolean)
    .join(' ');
  const ended = await updateImport(session, record.id, changes, line);
  await tellSubmitter(session, ended, told);
  // The batches of an atomic import count for nothing until now.
  if (runsWhole(ended) && !isDryRun(ended)) countRows(session, (outcome) => ended[outcome]);
  const rows = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, ended[outcome]]));
  noteEnded(session, 'import', { id: ended.id, status, submittedAt: ended.dateCreated, rows });
  return ended;
}

/** Takes back the outcomes of a transaction that was rolled back. The rows with the outcome `kept` stay listed. */
export async function forgetOutcomes(session: Session, { id }: ImportRecord, kept = ''): Promise<ImportRecord> {
  await session.db.deleteFrom('_import_batches').where('import', '=', id).execute();
  await session.db.deleteFrom('_import_rows').where('import', '=', id).where('outcome', '!=', kept).execute();
  const counts = [...OUTCOMES, 'open', 'warned', 'waiting'].map((count) => [count, 0]);
  return updateImport(session, id, Object.fromEntries(counts));
}

/** What an import has to show when it is stopped: an atomic one has written none of the rows that it has counted. */
export async function stopped(session: Session, record: ImportRecord): Promise<ImportRecord> {
  return runsWhole(record) && !isDryRun(record) ? forgetOutcomes(session, record) : record;
}

export function statusByCounts({ total, failed, skipped }: ImportRecord): ImportStatus {
  if (failed + skipped === 0) return 'SUCCESS';
  return failed === total ? 'FAILED' : 'PARTIAL_SUCCESS';
}

/**
 * Ends an import, unless it has ended, and clears up after it. `interruption` says why its workflow could not
 * go on; the rows that were applied stay, as they do when a person cancels.
 */
export function finishImport(store: Store, tenant: Tenant, id: number, interruption?: string): Promise<void> {
  return transaction(store.pool, tenant, async (session) => {
    const record = await loadImport(session, id, { lock: true });
    if (!record.finishedAt) {
      const last = interruption ? await stopped(session, record) : record;
      const status = interruption ? (rowsDone(last) > 0 ? 'CANCELLED' : 'FAILED') : statusByCounts(last);
      await endImport(session, last, status, interruption);
    }
    await session.db.deleteFrom('_import_queue').where('import', '=', id).execute();
    if (record.file !== null && fileMayHoldSecrets(await store.catalogs.current(session), record)) {
      await discardFile(session, record.file);
    }
    await closeJob(session, 'import', id);
  });
}
