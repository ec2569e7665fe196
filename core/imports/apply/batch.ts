import { loadActor } from '../../access/actors.ts';
import type { Session } from '../../db/session.ts';
import { orRefusal, type Problem, Refusal } from '../../errors.ts';
import type { Tx } from '../../records/context.ts';
import { lockModel } from '../../records/tx.ts';
import type { Layout } from '../dialects/dialect.ts';
import { layoutFor } from '../dialects/dialects.ts';
import { type ImportRecord, isDryRun, loadImport, runsWhole } from '../import-record.ts';
import type { SourceRow } from '../source-row.ts';
import { describeChanges } from './field-changes.ts';
import type { LookupTables } from './lookup-tables.ts';
import { settle, settledBy, stillOpen } from './open-rows.ts';
import { storeOutcomes } from './outcomes.ts';
import type { RowResult } from './row-result.ts';
import type { SeenRecords } from './seen-records.ts';

/** What a segment carries from one batch to the next. */
export interface Remembered {
  seen: SeenRecords;
  lookups: LookupTables;
  onSlack(): void;
}

/**
 * Applies the rows that follow `expected`'s cursor. Their records, their outcomes and the new cursor commit
 * together, and only if the cursor is still where the caller saw it: so no row can apply twice, whoever
 * else is working on this import. Returns nothing if it has moved, or if the import is no longer running.
 */
export async function commitBatch(
  tx: Tx,
  books: Session,
  expected: ImportRecord,
  batch: SourceRow[],
  { seen, lookups, onSlack }: Remembered,
) {
  tx.origin = 'import';
  tx.journal.import = expected.id;
  tx.journal.keptFor = isDryRun(expected) ? undefined : expected.id;
  const layout = await currentLayout(tx, expected);
  // A dry run commits nothing, so it need not keep other writers out.
  const models = layout instanceof Refusal || isDryRun(expected) ? [] : layout.plans.map(({ model }) => model);
  // In one order, so that two imports of the same models cannot each hold what the other needs.
  for (const model of models.sort((a, b) => (a.id ?? 0) - (b.id ?? 0))) await lockModel(tx, model, 'exclusive');
  const record = await loadImport(books, expected.id, { lock: true });
  if (record.status !== 'RUNNING' || record.round !== expected.round || record.cursor !== expected.cursor)
    return undefined;

  const rows = record.retryOf === null ? batch : await stillOpen(books, record, batch);
  const results =
    layout instanceof Refusal
      ? failAll(rows, layout)
      : await layout.apply({ tx, books, record, lookups, onSlack }, rows);
  const reached = results.length < rows.length ? results.at(-1)?.row.source : batch.at(-1);
  const cursor = reached?.position ?? record.cursor;
  const withdrawn = batch.findLastIndex(({ position }) => position === cursor) + 1 - results.length;
  const changes = isDryRun(record) ? await describeChanges(tx, results) : undefined;
  const stored = await storeOutcomes(books, record, { results, cursor, withdrawn, seen, changes });
  const settled = settledBy(record, results);
  if (!runsWhole(record)) await settle(books, record, settled);
  return { ...stored, settled };
}

function currentLayout(tx: Tx, record: ImportRecord): Promise<Layout | Refusal> {
  return orRefusal(async () => {
    tx.actor = await loadActor(tx, record.user);
    return await layoutFor(tx, record);
  });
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
