import { type Session, tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { quoted } from '../values/unreadable.ts';
import { columnIndex, columnsNamed } from './edited-column.ts';
import { type ImportRecord, shapeOf } from './import-record.ts';
import { lacksCell, type RowContent } from './source-row.ts';

/** Puts `to` in each cell of a column that holds just `from`. */
export interface Replacement {
  column: string;
  from: string;
  to: string;
}

/** By the index of a column, the new text for each old one. */
type Swaps = Map<number, Map<string, string>>;

const ROWS_AT_ONCE = 2000;

function swapsByPart(record: ImportRecord, replacements: Replacement[]): Swaps[] {
  const shape = shapeOf(record);
  const parts = (shape.parts ?? [shape]).map(({ header }) => ({ header, swaps: new Map() as Swaps }));
  for (const { column, from, to } of replacements) {
    const having = parts.filter(({ header }) => columnsNamed(header, column).length > 0);
    // Where no part has the column, asking the first for it gives the refusal.
    for (const { header, swaps } of having.length > 0 ? having : parts) {
      const index = columnIndex(header, column);
      if (record.reading?.secretColumns.includes(index))
        throw new Refusal(
          'invalid',
          'invalid_edit',
          `The column ${quoted(column)} holds secrets. Edit its cells one by one.`,
        );
      swaps.set(index, (swaps.get(index) ?? new Map<string, string>()).set(from.trim(), to));
    }
  }
  return parts.map(({ swaps }) => swaps);
}

/** A malformed row keeps its fault: unlike an edit, a replacement is no sign that anyone has looked at the row. */
function replaceIn(content: RowContent, swaps: Swaps | undefined): number {
  let replaced = 0;
  for (const [index, texts] of swaps ?? []) {
    const text = lacksCell(content, index) ? undefined : texts.get(content.cells[index]?.trim() ?? '');
    if (text === undefined) continue;
    content.cells[index] = text;
    content.quotedNulls = content.quotedNulls?.filter((each) => each !== index);
    replaced++;
  }
  return replaced;
}

/** Changes the rows that are queued for a retry, and says how many cells that took. */
export async function replaceInQueue(
  session: Session,
  record: ImportRecord,
  retryId: number,
  replacements: Replacement[],
): Promise<number> {
  if (replacements.length === 0) return 0;
  const swaps = swapsByPart(record, replacements);
  const queue = session.db.selectFrom('_import_queue').where('import', '=', retryId).where('round', '=', 0);
  const next = queue.select(['position', 'content']).orderBy('position').limit(ROWS_AT_ONCE);
  let replaced = 0;
  for (let after: number | undefined = 0; after !== undefined; ) {
    const rows: { position: number; content: unknown }[] = await next.where('position', '>', after).execute();
    const changed = rows.filter((row) => {
      const content = row.content as RowContent;
      const cells = replaceIn(content, swaps[content.part ?? 0]);
      replaced += cells;
      return cells > 0;
    });
    const last = rows.at(-1)?.position;
    // No join, because the planner has no statistics on rows so new and may loop over them all.
    await session.client.query(
      `update ${tableIn(session, '_import_queue')} q set content = ($2::json[])[array_position($3::integer[], q.position)]
       where q.import = $1 and q.round = 0 and q.position > $4 and q.position <= $5 and q.position = any($3)`,
      [
        retryId,
        changed.map(({ content }) => JSON.stringify(content)),
        changed.map(({ position }) => position),
        after,
        last,
      ],
    );
    after = last;
  }
  return replaced;
}
