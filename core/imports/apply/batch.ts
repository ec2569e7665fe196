import { loadActor } from '../../access/actors.ts';
import { type Problem, Refusal } from '../../errors.ts';
import { findModel, modelNamed } from '../../models/catalog.ts';
import type { Tx } from '../../records/context.ts';
import { openWriter } from '../../records/save.ts';
import { lockModel } from '../../records/tx.ts';
import { headerOf, type ImportRecord, loadImport, optionsOf } from '../import-record.ts';
import { type Plan, planColumns } from '../plan/plan.ts';
import { loadPulledFiles, pathsIn } from '../plan/pulled-files.ts';
import { readRow } from '../plan/read-row.ts';
import type { SourceRow } from '../source-row.ts';
import { applyRows, type RowResult } from './apply-rows.ts';
import { withAttachments } from './attachments.ts';
import type { IdSet } from './id-ranges.ts';
import { stillOpen, storeOutcomes } from './outcomes.ts';
import { canWait, enqueueWaiting, loadWaitingKeys } from './waiting.ts';

/** The plan for an import's header, against the models and the submitter's rights as they are now. */
export function planFor(tx: Tx, record: ImportRecord): Plan {
  const { catalog, actor } = tx;
  return planColumns({
    catalog,
    actor,
    model: modelNamed(catalog, record.model),
    header: headerOf(record),
    options: optionsOf(record),
  });
}

/**
 * Applies the rows that follow `expected`'s cursor. Their records, their outcomes and the new cursor commit
 * together, and only if the cursor is still where the caller saw it: so no row can apply twice, whoever
 * else is working on this import. Returns nothing if it has moved, or if the import is no longer running.
 */
export async function commitBatch(tx: Tx, expected: ImportRecord, batch: SourceRow[], seen: IdSet) {
  const model = findModel(tx.catalog, expected.model);
  if (model) await lockModel(tx, model, 'exclusive');
  const record = await loadImport(tx, expected.id, { lock: true });
  if (record.status !== 'RUNNING' || record.round !== expected.round || record.cursor !== expected.cursor)
    return undefined;

  tx.origin = 'import';
  tx.journal.import = record.id;
  const rows = record.retryOf === null ? batch : await stillOpen(tx, record, batch);
  const plan = await currentPlan(tx, record);
  const results = plan instanceof Refusal ? failAll(rows, plan) : await applyBatch(tx, record, plan, rows);
  const reached = results.length < rows.length ? results.at(-1)?.row.source : batch.at(-1);
  const cursor = reached?.position ?? record.cursor;
  const withdrawn = batch.findIndex(({ position }) => position === cursor) + 1 - results.length;
  return storeOutcomes(tx, record, {
    plan: plan instanceof Refusal ? undefined : plan,
    results,
    cursor,
    withdrawn,
    seen,
  });
}

async function currentPlan(tx: Tx, record: ImportRecord): Promise<Plan | Refusal> {
  try {
    tx.actor = await loadActor(tx, record.user);
    return planFor(tx, record);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** The model or the submitter's rights changed under the import. Its remaining rows stay open for a retry. */
function failAll(rows: SourceRow[], { message }: Refusal): RowResult[] {
  const problems: Problem[] = [
    { column: null, code: 'import_outdated', message: `Something changed during the import. ${message}` },
  ];
  return rows.map((source) => ({
    row: { source, cells: [], deleting: false, malformed: false, problems, warnings: undefined },
    outcome: 'failed',
    problems,
  }));
}

async function applyBatch(tx: Tx, record: ImportRecord, plan: Plan, sources: SourceRow[]): Promise<RowResult[]> {
  const files = await loadPulledFiles(tx, record.package, pathsIn(plan, sources));
  const context = { plan, files, format: { timeZone: record.reading?.timeZone ?? 'UTC' } };
  const rows = sources.map((source) => readRow(context, source));
  const applying = {
    plan,
    writer: await openWriter(tx, plan.model),
    ignoreBlanks: optionsOf(record).ignoreBlanks ?? false,
    waitingKeys: canWait(plan) ? await loadWaitingKeys(tx, record, plan, rows) : undefined,
  };
  const results = await withAttachments(tx, plan, record.package, rows, (ready) => applyRows(applying, ready));
  await enqueueWaiting(
    tx,
    record,
    plan,
    results.filter(({ outcome }) => outcome === 'waiting'),
  );
  return results;
}
