import { copyRows } from '../../db/copy.ts';
import { type Session, tableIn } from '../../db/session.ts';
import { queryText } from '../../db/text-query.ts';
import type { Problem } from '../../errors.ts';
import { type BatchIds, ID_OUTCOMES } from '../batch-ids.ts';
import { OUTCOMES, type Outcome } from '../import-model.ts';
import { familyOf, type ImportRecord, updateImport } from '../import-record.ts';
import type { Plan } from '../plan/plan.ts';
import type { SourceRow } from '../source-row.ts';
import type { RowResult } from './apply-rows.ts';
import { type IdSet, toRanges } from './id-ranges.ts';
import { keptContent } from './kept-content.ts';

const OVERWRITE: Problem = {
  column: null,
  code: 'repeated_key',
  message: 'Another row of the file has the same key. This row was applied after it and overwrites it.',
};

export interface BatchAccount {
  plan: Plan | undefined;
  results: RowResult[];
  /** The position of the batch's last row. */
  cursor: number;
  /** Rows that another retry settled first. */
  withdrawn: number;
  /** The records that earlier batches came to. */
  seen: IdSet;
}

/** The pipeline names fields, and the author of a file knows its headers. */
function underHeaders(plan: Plan | undefined, problems: Problem[]): Problem[] {
  return problems.map((problem) => ({
    ...problem,
    column: plan?.columns.find(({ field }) => field.name === problem.column)?.header ?? problem.column,
  }));
}

async function storeProblemRows(session: Session, record: ImportRecord, { plan, results, seen }: BatchAccount) {
  const met = new Set<number | undefined>();
  const notable = [];
  for (const { row, outcome, id, problems, warnings } of results) {
    const overwrites = (outcome === 'updated' || outcome === 'deleted') && (met.has(id) || seen.has(id ?? 0));
    met.add(id);
    if (problems) notable.push({ row, outcome, problems });
    else if (outcome !== 'waiting' && (overwrites || row.warnings || warnings?.length)) {
      notable.push({
        row,
        outcome: 'warning',
        problems: [...(row.warnings ?? []), ...(warnings ?? []), ...(overwrites ? [OVERWRITE] : [])],
      });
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
      problems: JSON.stringify(underHeaders(plan, problems)),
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
  const ranges = ID_OUTCOMES.map((outcome) => [
    outcome,
    toRanges((byOutcome.get(outcome) ?? []).map(({ id }) => id ?? 0)),
  ]);
  const ids = Object.fromEntries(ranges) as BatchIds;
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
