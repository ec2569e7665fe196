import type { Session } from '../../db/session.ts';
import { mindingWaiters } from '../../db/waiters.ts';
import type { Problem } from '../../errors.ts';
import type { TextFormat } from '../../models/data-types.ts';
import type { Tx } from '../../records/context.ts';
import { openWriter } from '../../records/save.ts';
import { formatOf } from '../conventions.ts';
import { type ImportRecord, isDryRun, optionsOf, rowsDone, runsWhole, yieldsToWaiters } from '../import-record.ts';
import { convertRows } from '../mapping/convert.ts';
import { plainReader } from '../plan/plain-cell.ts';
import type { Plan } from '../plan/plan.ts';
import { loadPulledFiles, pathsIn } from '../plan/pulled-files.ts';
import { type ReadRow, type RowContext, readRow } from '../plan/read-row.ts';
import type { SourceRow } from '../source-row.ts';
import { applyRows } from './apply-rows.ts';
import type { Rows } from './applying.ts';
import { withAttachments } from './attachments.ts';
import type { LookupTables } from './lookup-tables.ts';
import { hasOnlyCreated } from './presumed-keys.ts';
import type { RowResult } from './row-result.ts';
import { canWait, enqueueWaiting, loadWaitingKeys } from './waiting.ts';

export interface Batch {
  /** Where records are read and written. It holds the locks of all the layout's models. */
  tx: Tx;
  /** Where outcomes and waiting rows are kept. It is `tx` too, unless the import is a dry run or atomic. */
  books: Session;
  record: ImportRecord;
  lookups?: LookupTables;
  onSlack?(): void;
}

async function contextFor({ tx, record }: Batch, plan: Plan, sources: SourceRow[]): Promise<RowContext> {
  const files = await loadPulledFiles(tx, record.package, pathsIn(plan, sources));
  const conventions = record.reading?.conventions ?? tx.tenant;
  const formats = plan.columns.map((column) => formatOf(conventions, plan, column));
  const readers = plan.columns.map((column, position) => plainReader(column, formats[position] as TextFormat));
  return { plan, files, formats, readers };
}

/** With `mayStop`, a converter that hangs or crashes can cut the result short, to one row at least. */
export async function readRows(
  batch: Batch,
  plan: Plan,
  sources: SourceRow[],
  { mayStop = false } = {},
): Promise<ReadRow[]> {
  const { tx, record } = batch;
  const context = await contextFor(batch, plan, sources);
  const rows = sources.map((source) => readRow(context, source));
  return convertRows({ ...context, tx, models: record.reading?.models ?? [plan.model.name], mayStop }, rows);
}

/** Unless there are converters to run first, each row is typed only when its turn comes. */
export async function readOnDemand(batch: Batch, plan: Plan, sources: SourceRow[]): Promise<Rows> {
  if (plan.columns.some(({ converter }) => converter)) return readRows(batch, plan, sources, { mayStop: true });
  const context = await contextFor(batch, plan, sources);
  return {
    length: sources.length,
    slice: (start, end) => sources.slice(start, end).map((source) => readRow(context, source)),
  };
}

/** The pipeline names fields, and the author of a file knows its headers. */
export function underHeaders(plan: Plan, problems: Problem[]): Problem[] {
  return problems.map((problem) => ({
    ...problem,
    column: plan.columns.find(({ field }) => field.name === problem.column)?.header ?? problem.column,
  }));
}

/** Applies rows of one model, as many of them as there is time for. */
export async function applyRead(
  { tx, books, record, lookups, onSlack }: Batch,
  plan: Plan,
  rows: Rows,
  { isWholeBatch = false } = {},
): Promise<RowResult[]> {
  const applying = {
    plan,
    writer: await openWriter(tx, plan.model),
    ignoreBlanks: optionsOf(record).ignoreBlanks ?? false,
    waitingKeys: canWait(plan) ? await loadWaitingKeys(books, record, plan, rows) : undefined,
    lookups,
    onSlack,
    startsTransaction:
      isWholeBatch && !plan.model.builtIn && !runsWhole(record) && !plan.columns.some(({ attaches }) => attaches),
    tally: { rows: rowsDone(record), unchanged: record.unchanged, updated: record.updated },
    expectsNewKeys: hasOnlyCreated(record),
    keepsChanges: isDryRun(record),
  };
  const apply = (isWanted?: AbortSignal) =>
    withAttachments(tx, plan, record.package, rows, (ready) => applyRows({ ...applying, isWanted }, ready));
  const results = await (isWholeBatch && yieldsToWaiters(record) ? mindingWaiters(tx.store.pool, tx, apply) : apply());
  await enqueueWaiting(
    books,
    record,
    plan,
    results.filter(({ outcome }) => outcome === 'waiting'),
  );
  for (const result of results) {
    result.model = plan.model;
    result.problems &&= underHeaders(plan, result.problems);
  }
  return results;
}

/** The import's count of waiting rows is stored only with the batch, and the next run must know of them. */
export function withWaiting(batch: Batch, done: RowResult[]): Batch {
  const waiting = batch.record.waiting + done.filter(({ outcome }) => outcome === 'waiting').length;
  return waiting === batch.record.waiting ? batch : { ...batch, record: { ...batch.record, waiting } };
}
