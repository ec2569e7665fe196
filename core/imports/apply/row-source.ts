import type { Pool } from '../../db/pool.ts';
import { withSession } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { readFile } from '../../files/stored-files.ts';
import type { ImportRecord } from '../import-record.ts';
import { readCsvRecords } from '../read/csv-records.ts';
import type { RowContent, SourceRow, Verdict } from '../source-row.ts';

const QUEUE_PAGE = 500;
/** A batch of wide rows ends early, so that memory does not depend on what the cells hold. */
const BATCH_CHARACTERS = 4_000_000;

async function* fileRows(
  pool: Pool,
  tenant: Tenant,
  { file, reading, cursor }: ImportRecord,
): AsyncGenerator<SourceRow[]> {
  if (file === null || !reading) throw new Error('The import has no file to read');
  // The header is row 0.
  let row = -1;
  for await (const records of readCsvRecords(() => readFile(pool, tenant, file), reading.format)) {
    const rows: SourceRow[] = [];
    for (const { line, cells, quotedNulls, fault } of records) {
      if (++row > cursor) rows.push({ row, position: row, line, cells, quotedNulls, fault });
    }
    yield rows;
  }
}

async function* queuedRows(
  pool: Pool,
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
export async function* batchesAfterCursor(pool: Pool, tenant: Tenant, record: ImportRecord, sizeNow: () => number) {
  const source = record.round === 0 && record.retryOf === null ? fileRows : queuedRows;
  let batch: SourceRow[] = [];
  let characters = 0;
  for await (const rows of source(pool, tenant, record)) {
    for (const row of rows) {
      batch.push(row);
      for (const cell of row.cells) characters += cell.length + 8;
      if (batch.length < sizeNow() && characters < BATCH_CHARACTERS) continue;
      yield batch;
      [batch, characters] = [[], 0];
    }
  }
  if (batch.length > 0) yield batch;
}
