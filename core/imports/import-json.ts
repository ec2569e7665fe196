import type { HistoryLinks } from '../jobs/history.ts';
import { headerOf, type ImportRecord, isDryRun, rowsDone } from './import-record.ts';

function progressOf(record: ImportRecord): number {
  if (record.finishedAt && record.status !== 'CANCELLED') return 1;
  return record.total === 0 ? 0 : rowsDone(record) / record.total;
}

export function importToJson(record: ImportRecord, historyOf: HistoryLinks) {
  const { id, model, fileName, status, md5, total, created, updated, unchanged, deleted, skipped, failed } = record;
  return {
    id,
    model,
    fileName,
    status,
    md5,
    header: headerOf(record),
    options: record.options,
    counts: { total, created, updated, unchanged, deleted, skipped, failed },
    progress: progressOf(record),
    open: record.open,
    warned: record.warned,
    // A file with secrets is removed a moment after its import has ended, and nobody is told then.
    fileKept: record.file !== null && !record.reading?.secretColumns.length,
    secretColumns: headerOf(record).filter((_, index) => record.reading?.secretColumns.includes(index)),
    dryRun: isDryRun(record),
    retryOf: record.retryOf,
    commitOf: record.commitOf,
    undoOf: record.undoOf,
    warnings: record.warnings,
    error: record.error,
    log: record.log.split('\n').filter(Boolean),
    history: historyOf('import', id),
    createdBy: record.createdBy,
    submittedAt: record.dateCreated.toISOString(),
    startedAt: record.startedAt?.toISOString() ?? null,
    finishedAt: record.finishedAt?.toISOString() ?? null,
  };
}

export type ImportJson = ReturnType<typeof importToJson>;
