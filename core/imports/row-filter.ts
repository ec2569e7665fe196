import { type Session, tableIn } from '../db/session.ts';
import type { Page, Paging } from '../records/paging.ts';
import type { ImportRecord } from './import-record.ts';
import { CAUSE, columnIndexes, PROBLEMS_WITH_CELLS } from './problem-summary.ts';

/** One problem of a row must fit all of `column`, `code` and `cause`. */
export interface RowFilter {
  /** Empty for a problem of the whole row. */
  column?: string;
  code?: string;
  cause?: string;
  /** Leaves out the rows that a retry has settled. */
  open?: boolean;
}

export function isNarrowing({ column, code, cause, open }: RowFilter): boolean {
  return open === true || (column ?? code ?? cause) !== undefined;
}

/** The numbers of a page of matching rows. One pass gives the page and the count, as reading the JSON is what takes time. */
export async function filterRows(
  session: Session,
  record: ImportRecord,
  outcomes: readonly string[],
  { column, code, cause, open = false, limit, offset }: RowFilter & Paging,
): Promise<Page<number>> {
  const query = `
    with matching as materialized (
      select r."row" from ${tableIn(session, '_import_rows')} r
      where r.import = $1 and r.outcome = any($2) and (r.open or not $3)
        and (coalesce($5::text, $6::text, $7::text) is null or exists (
          select from ${PROBLEMS_WITH_CELLS}
          where ($5 is null or coalesce(e->>'column', '') = $5) and ($6 is null or e->>'code' = $6)
            and ($7 is null or ${CAUSE} = $7)
        ))
    )
    select array(select "row" from matching order by 1 limit $8 offset $9) as items,
      (select count(*)::integer from matching) as total`;
  const values = [record.id, outcomes, open, columnIndexes(record), column, code, cause, limit, offset];
  const { rows } = await session.client.query<Page<number>>(query, values);
  return rows[0] ?? { items: [], total: 0 };
}
