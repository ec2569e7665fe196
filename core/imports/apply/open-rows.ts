import { type Session, tableIn } from '../../db/session.ts';
import { queryText } from '../../db/text-query.ts';
import { familyOf, headerOf, type ImportRecord } from '../import-record.ts';
import type { SourceRow } from '../source-row.ts';
import type { RowResult } from './row-result.ts';

/** The rows of a retry that no other retry has settled. The caller holds the model's lock, so that stays true. */
export async function stillOpen(session: Session, record: ImportRecord, rows: SourceRow[]): Promise<SourceRow[]> {
  const query = `
    select n from unnest($2::integer[]) n,
    lateral (select from ${tableIn(session, '_import_rows')} where family = $1 and "row" = n and open limit 1) r`;
  const open = new Set((await queryText(session, query, [familyOf(record), rows.map(({ row }) => row)])).map(Number));
  return rows.filter(({ row }) => open.has(row));
}

/** Row numbers of an import's own family, and of the one whose `failed.csv` it is. */
export interface Settled {
  retried: number[];
  mended: number[];
}

export function settledBy(record: ImportRecord, results: RowResult[]): Settled {
  const { retryOf, reading } = record;
  if (retryOf === null && reading?.mends === undefined) return { retried: [], mended: [] };
  const rows = results
    .filter(({ outcome, problems }) => !problems && outcome !== 'waiting')
    .map(({ row }) => row.source);
  const columns = (reading?.parts?.map((part) => part.header) ?? [headerOf(record)]).map((header) =>
    header.indexOf('_row'),
  );
  const numbers = rows.map(({ cells, part = 0 }) => cells[columns[part] ?? -1]?.trim() ?? '');
  return {
    retried: retryOf === null ? [] : rows.map(({ row }) => row),
    mended: numbers.filter((text) => /^\d{1,9}$/.test(text)).map(Number),
  };
}

/** Closes the rows that got through, in every import of their family, so that no retry applies them again. */
export async function settle(session: Session, record: ImportRecord, { retried, mended }: Settled): Promise<void> {
  for (const [family, rows] of [
    [familyOf(record), retried],
    [record.reading?.mends, mended],
  ] as const) {
    if (family === undefined || rows.length === 0) continue;
    await session.client.query(
      `with settled as (
         update ${tableIn(session, '_import_rows')} set open = false where family = $1 and "row" = any($2) and open returning import
       )
       update ${tableIn(session, 'ImportRecord')} r set open = r.open - s.n
       from (select import, count(*) as n from settled group by import) s where r.id = s.import`,
      [family, rows],
    );
  }
}
