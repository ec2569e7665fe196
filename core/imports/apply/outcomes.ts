import { copyRows } from '../../db/copy.ts';
import { type Session, tableIn } from '../../db/session.ts';
import type { Problem } from '../../errors.ts';
import type { Model } from '../../models/model.ts';
import { toRanges } from '../../values/id-ranges.ts';
import type { BatchIds, IdOutcome } from '../batch-ids.ts';
import { countRows } from '../count-rows.ts';
import { OUTCOMES, type Outcome } from '../import-model.ts';
import { familyOf, type ImportRecord, runsWhole, updateImport } from '../import-record.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { FieldChange } from './field-changes.ts';
import { keptContent } from './kept-content.ts';
import { OUTCOME_OF, type RowResult, type Touched } from './row-result.ts';
import type { SeenRecords } from './seen-records.ts';

const OVERWRITE: Problem = {
  column: null,
  code: 'repeated_key',
  message: 'Another row of the file has the same key. This row was applied after it and overwrites it.',
};

export interface BatchAccount {
  results: RowResult[];
  /** The position of the batch's last row. */
  cursor: number;
  /** Rows that another retry settled first. */
  withdrawn: number;
  /** The records that earlier batches came to. */
  seen?: SeenRecords;
  /** Set for a dry run, which lists every row that would write. */
  changes?: Map<RowResult, FieldChange[]>;
}

function overwrites(outcome: RowResult['outcome']): boolean {
  return outcome === 'updated' || outcome === 'deleted';
}

/** The rows that change a record which an earlier row came to. A row's further records are parents that rows share. */
function overwriting(results: RowResult[], seen: SeenRecords): Set<RowResult> {
  const found = new Set<RowResult>();
  if (!results.some(({ outcome }) => overwrites(outcome))) return found;
  const met = new Map<Model, Set<number>>();
  const meet = ({ model, id }: Touched) => met.get(model)?.add(id) ?? met.set(model, new Set([id]));
  for (const result of results) {
    const { outcome, model, id } = result;
    if (!model || id === undefined) continue;
    if (overwrites(outcome) && (met.get(model)?.has(id) || seen.has(model.name, id))) found.add(result);
    meet(result as Touched);
    result.more?.forEach(meet);
  }
  return found;
}

function batchIds({ model }: ImportRecord, results: RowResult[]): BatchIds {
  const own: Record<IdOutcome, number[]> = { created: [], updated: [], unchanged: [], deleted: [] };
  const others = new Map<string, number[]>();
  const add = ({ model: { name }, id }: Touched, outcome: IdOutcome) => {
    if (name === model) own[outcome].push(id);
    else if (!others.get(name)?.push(id)) others.set(name, [id]);
  };
  for (const result of results) {
    if (result.id === undefined) continue;
    // The outcome of a row with several records does not tell what became of each.
    if (!result.more) add(result as Touched, result.outcome as IdOutcome);
    else
      for (const each of [result as Touched, ...result.more])
        add(each, each.change ? OUTCOME_OF[each.change.kind] : 'unchanged');
  }
  const inRanges = (entries: Iterable<[string, number[]]>) =>
    Object.fromEntries(Array.from(entries, ([name, ids]) => [name, toRanges(ids)]));
  return { ...inRanges(Object.entries(own)), others: others.size > 0 ? inRanges(others) : undefined } as BatchIds;
}

export interface NotableRow {
  row: Pick<ReadRow, 'source' | 'malformed'>;
  outcome: string;
  problems: Problem[];
  changes?: FieldChange[];
  open?: boolean;
}

export async function storeRows(session: Session, record: ImportRecord, rows: NotableRow[]): Promise<void> {
  const entries = await Promise.all(
    rows.map(async ({ row, outcome, problems, changes, open = false }) => ({
      import: record.id,
      family: familyOf(record),
      row: row.source.row,
      line: row.source.line,
      outcome,
      content: await keptContent(record, row),
      problems: JSON.stringify(problems),
      changes: JSON.stringify(changes),
      open,
    })),
  );
  if (entries[0]) await copyRows(session, tableIn(session, '_import_rows'), Object.keys(entries[0]), entries);
}

function notableRows({ results, seen, changes }: BatchAccount, open: boolean): NotableRow[] {
  const repeated = seen ? overwriting(results, seen) : new Set();
  const notable: NotableRow[] = [];
  for (const result of results) {
    const { row, outcome, problems, warnings } = result;
    if (problems) notable.push({ row, outcome, problems, open });
    if (problems || outcome === 'waiting') continue;
    if (changes && outcome !== 'unchanged') notable.push({ row, outcome, problems: [], changes: changes.get(result) });
    if (repeated.has(result) || row.warnings || warnings?.length) {
      const all = [...(row.warnings ?? []), ...(warnings ?? []), ...(repeated.has(result) ? [OVERWRITE] : [])];
      notable.push({ row, outcome: 'warning', problems: all });
    }
  }
  return notable;
}

/** Writes a batch's outcomes and moves the cursor, in the transaction that wrote its rows. */
export async function storeOutcomes(session: Session, record: ImportRecord, account: BatchAccount) {
  const { results, cursor, withdrawn } = account;
  const tally = new Map<RowResult['outcome'], number>();
  const count = (outcome: RowResult['outcome']) => tally.get(outcome) ?? 0;
  for (const { outcome } of results) tally.set(outcome, count(outcome) + 1);
  const ids = batchIds(record, results);
  await session.db
    .insertInto('_import_batches')
    .values({ import: record.id, round: record.round, cursor, ids: JSON.stringify(ids) })
    .execute();
  // What an undo leaves alone is no row that a retry could take.
  const notable = notableRows(account, record.undoOf === null);
  await storeRows(session, record, notable);
  const warned = notable.filter(({ outcome }) => outcome === 'warning').length;
  const counts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, record[outcome] + count(outcome)]));
  const updated = await updateImport(session, record.id, {
    ...(counts as Record<Outcome, number>),
    cursor,
    total: record.total - withdrawn,
    warned: record.warned + warned,
    open: record.open + notable.filter(({ open }) => open).length,
    waiting: record.waiting + count('waiting'),
  });
  if (!runsWhole(record)) countRows(session, count);
  return { record: updated, ids };
}
