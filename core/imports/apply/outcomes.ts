import { copyRows } from '../../db/copy.ts';
import { type Session, tableIn } from '../../db/session.ts';
import { queryText } from '../../db/text-query.ts';
import type { Problem } from '../../errors.ts';
import type { BatchIds, IdOutcome } from '../batch-ids.ts';
import { OUTCOMES, type Outcome } from '../import-model.ts';
import { familyOf, type ImportRecord, updateImport } from '../import-record.ts';
import type { SourceRow } from '../source-row.ts';
import { OUTCOME_OF, type RowResult, type Touched } from './apply-rows.ts';
import { toRanges } from './id-ranges.ts';
import { keptContent } from './kept-content.ts';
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
  seen: SeenRecords;
}

/** The rows that change a record which an earlier row came to. A row's further records are parents that rows share. */
function overwriting(results: RowResult[], seen: SeenRecords): Set<RowResult> {
  const found = new Set<RowResult>();
  for (const [model, ofModel] of Map.groupBy(results, (result) => result.model?.name ?? '')) {
    const met = new Set<number>();
    for (const result of ofModel) {
      const { outcome, id } = result;
      if (id === undefined) continue;
      if ((outcome === 'updated' || outcome === 'deleted') && (met.has(id) || seen.has(model, id))) found.add(result);
      met.add(id);
    }
  }
  return found;
}

function batchIds({ model }: ImportRecord, results: RowResult[]): BatchIds {
  const own: Record<IdOutcome, number[]> = { created: [], updated: [], unchanged: [], deleted: [] };
  const others = new Map<string, number[]>();
  const add = ({ model: { name }, id, change }: Touched) => {
    if (name === model) own[change ? OUTCOME_OF[change.kind] : 'unchanged'].push(id);
    else if (!others.get(name)?.push(id)) others.set(name, [id]);
  };
  for (const result of results) {
    if (result.id !== undefined) add(result as Touched);
    result.more?.forEach(add);
  }
  const inRanges = (entries: Iterable<[string, number[]]>) =>
    Object.fromEntries(Array.from(entries, ([name, ids]) => [name, toRanges(ids)]));
  return { ...inRanges(Object.entries(own)), others: others.size > 0 ? inRanges(others) : undefined } as BatchIds;
}

async function storeProblemRows(session: Session, record: ImportRecord, { results, seen }: BatchAccount) {
  const overwrites = overwriting(results, seen);
  const notable = [];
  for (const result of results) {
    const { row, outcome, problems, warnings } = result;
    if (problems) notable.push({ row, outcome, problems });
    else if (outcome !== 'waiting' && (overwrites.has(result) || row.warnings || warnings?.length)) {
      const all = [...(row.warnings ?? []), ...(warnings ?? []), ...(overwrites.has(result) ? [OVERWRITE] : [])];
      notable.push({ row, outcome: 'warning', problems: all });
    }
  }
  const entries = await Promise.all(
    notable.map(async ({ row, outcome, problems }) => ({
      import: record.id,
      family: familyOf(record),
      row: row.source.row,
      line: row.source.line,
      outcome,
      content: await keptContent(record, row),
      problems: JSON.stringify(problems),
      open: outcome !== 'warning',
    })),
  );
  if (entries[0]) await copyRows(session, tableIn(session, '_import_rows'), Object.keys(entries[0]), entries);
  return entries.filter(({ open }) => !open).length;
}

/** The rows of a retry that no other retry has settled. The caller holds the model's lock, so that stays true. */
export async function stillOpen(session: Session, record: ImportRecord, rows: SourceRow[]): Promise<SourceRow[]> {
  const query = `
    select n from unnest($2::integer[]) n,
    lateral (select from ${tableIn(session, '_import_rows')} where family = $1 and "row" = n and open limit 1) r`;
  const open = new Set((await queryText(session, query, [familyOf(record), rows.map(({ row }) => row)])).map(Number));
  return rows.filter(({ row }) => open.has(row));
}

/** Closes the rows that a retry got through, in every import of its family. */
async function settle(session: Session, record: ImportRecord, results: RowResult[]): Promise<void> {
  const rows = results.filter(({ id }) => id !== undefined).map(({ row }) => row.source.row);
  await session.client.query(
    `with settled as (
       update ${tableIn(session, '_import_rows')} set open = false where family = $1 and "row" = any($2) and open returning import
     )
     update ${tableIn(session, 'ImportRecord')} r set open = r.open - s.n
     from (select import, count(*) as n from settled group by import) s where r.id = s.import`,
    [familyOf(record), rows],
  );
}

/** Writes a batch's outcomes and moves the cursor, in the transaction that wrote its rows. */
export async function storeOutcomes(session: Session, record: ImportRecord, account: BatchAccount) {
  const { results, cursor, withdrawn } = account;
  const byOutcome = Map.groupBy(results, ({ outcome }) => outcome);
  const count = (outcome: RowResult['outcome']) => byOutcome.get(outcome)?.length ?? 0;
  const ids = batchIds(record, results);
  await session.db
    .insertInto('_import_batches')
    .values({ import: record.id, round: record.round, cursor, ids: JSON.stringify(ids) })
    .execute();
  const warned = await storeProblemRows(session, record, account);
  const counts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, record[outcome] + count(outcome)]));
  const updated = await updateImport(session, record.id, {
    ...(counts as Record<Outcome, number>),
    cursor,
    total: record.total - withdrawn,
    warned: record.warned + warned,
    open: record.open + count('failed') + count('skipped'),
    waiting: record.waiting + count('waiting'),
  });
  if (record.retryOf !== null) await settle(session, record, results);
  return { record: updated, ids };
}
