import { type Session, transaction } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { discardFile } from '../files/stored-files.ts';
import { closeJob } from '../jobs/open-jobs.ts';
import { findModel } from '../models/catalog.ts';
import type { Catalog } from '../models/model.ts';
import { counted } from '../models/spelling.ts';
import type { Store } from '../records/context.ts';
import { type ImportStatus, OUTCOMES } from './import-model.ts';
import { type ImportRecord, loadImport, rowsDone, updateImport } from './import-record.ts';

/** Gives a locked, unfinished import its final status. */
export function endImport(session: Session, record: ImportRecord, status: ImportStatus, error?: string) {
  const warnings = [...record.warnings];
  if (record.warned > 0) warnings.push(`${counted(record.warned, 'row')} went in with a warning.`);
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
  return updateImport(session, record.id, changes, line);
}

function statusByCounts({ total, failed, skipped }: ImportRecord): ImportStatus {
  if (failed + skipped === 0) return 'SUCCESS';
  return failed === total ? 'FAILED' : 'PARTIAL_SUCCESS';
}

export function mayHoldSecrets(catalog: Catalog, model: string): boolean {
  return findModel(catalog, model)?.fields.some((field) => field.secret) ?? false;
}

/**
 * Ends an import, unless it has ended, and clears up after it. `interruption` says why its workflow could not
 * go on; the rows that were applied stay, as they do when a person cancels.
 */
export function finishImport(store: Store, tenant: Tenant, id: number, interruption?: string): Promise<void> {
  return transaction(store.pool, tenant, async (session) => {
    const record = await loadImport(session, id, { lock: true });
    const status = interruption ? (rowsDone(record) > 0 ? 'CANCELLED' : 'FAILED') : statusByCounts(record);
    if (!record.finishedAt) await endImport(session, record, status, interruption);
    await session.db.deleteFrom('_import_queue').where('import', '=', id).execute();
    if (record.file !== null && mayHoldSecrets(await store.catalogs.current(session), record.model)) {
      await discardFile(session, record.file);
    }
    await closeJob(session, 'import', id);
  });
}
