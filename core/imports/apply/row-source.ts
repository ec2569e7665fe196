import { setImmediate } from 'node:timers/promises';
import { lender, withSession } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import type { Store } from '../../records/context.ts';
import { DIALECTS } from '../dialects/dialects.ts';
import { type ImportRecord, shapeOf } from '../import-record.ts';
import { readRecordsAgain } from '../read/file-format.ts';
import { storedSource } from '../read/stored-source.ts';
import { UnsplitRecord } from '../read/unsplit-record.ts';
import type { RowContent, SourceRow, Verdict } from '../source-row.ts';

const QUEUE_PAGE = 500;
/** A batch of wide rows ends early, so that memory does not depend on what the cells hold. */
const BATCH_CHARACTERS = 6_000_000;
const CELL_OVERHEAD = 8;

function numbered(content: RowContent & { line: number }, row: number): SourceRow {
  if (content instanceof UnsplitRecord) return Object.assign(content, { row, position: row });
  const { line, cells, quotedNulls, fault, part, joinsNext, shortLine } = content;
  return { row, position: row, line, cells, quotedNulls, fault, part, joinsNext, shortLine };
}

function charactersOf(row: SourceRow, columns: number): number {
  if (row instanceof UnsplitRecord) return row.text.length + CELL_OVERHEAD * columns;
  let characters = 0;
  for (const cell of row.cells) characters += cell.length + CELL_OVERHEAD;
  return characters;
}

async function* fileRows({ pool, limits }: Store, tenant: Tenant, record: ImportRecord): AsyncGenerator<SourceRow[]> {
  const { file, reading, cursor } = record;
  if (file === null || !reading) throw new Error('The import has no file to read');
  const source = await storedSource(lender(pool, tenant), file);
  let row = 0;
  for await (const chunk of DIALECTS[reading.dialect].rows(
    readRecordsAgain(source, reading.format, limits),
    shapeOf(record),
  )) {
    const passed = Math.min(chunk.length, Math.max(0, cursor - row));
    yield chunk.slice(passed).map((content, index) => numbered(content, row + passed + index + 1));
    row += chunk.length;
    // A stored chunk has thousands of rows, and the batch that is being written must not wait for them all.
    await setImmediate();
  }
}

async function* queuedRows(
  { pool }: Store,
  tenant: Tenant,
  { id, round, cursor }: ImportRecord,
): AsyncGenerator<SourceRow[]> {
  for (let after = cursor; ; ) {
    const page = await withSession(pool, tenant, ({ db }) =>
      db
        .selectFrom('_import_queue')
        .select(['position', 'row', 'line', 'content', 'verdict'])
        .where('import', '=', id)
        .where('round', '=', round)
        .where('position', '>', after)
        .orderBy('position')
        .limit(QUEUE_PAGE)
        .execute(),
    );
    if (page.length === 0) return;
    yield page.map(({ content, verdict, ...place }) => ({
      ...(content as RowContent),
      ...place,
      verdict: verdict as Verdict | null,
    }));
    after = page.at(-1)?.position ?? after;
  }
}

/** The rows after the import's cursor, in batches of the size that `sizeNow` asks for at the time. */
export async function* batchesAfterCursor(store: Store, tenant: Tenant, record: ImportRecord, sizeNow: () => number) {
  const source = record.round === 0 && record.retryOf === null ? fileRows : queuedRows;
  const columns = shapeOf(record).header.length;
  let batch: SourceRow[] = [];
  let characters = 0;
  for await (const rows of source(store, tenant, record)) {
    for (const row of rows) {
      batch.push(row);
      characters += charactersOf(row, columns);
      if (row.joinsNext || (batch.length < sizeNow() && characters < BATCH_CHARACTERS)) continue;
      yield batch;
      [batch, characters] = [[], 0];
    }
  }
  if (batch.length > 0) yield batch;
}

/** About `count` rows, so that rows which commit together stay together. */
export function leadingRows(rows: SourceRow[], count: number): SourceRow[] {
  let end = count;
  while (rows[end - 1]?.joinsNext) end++;
  return rows.slice(0, end);
}
