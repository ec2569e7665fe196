import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { identifier } from './names.ts';
import type { Connection } from './session.ts';

const SPECIAL = /[\\\t\n\r]/;
const EVERY_SPECIAL = new RegExp(SPECIAL, 'g');
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Small enough that PostgreSQL writes one piece while Node spells the next. */
const PIECE = 32 * 1024;

function spell(value: unknown): string {
  if (value === null || value === undefined) return '\\N';
  if (typeof value !== 'string') return String(value);
  return SPECIAL.test(value) ? value.replace(EVERY_SPECIAL, (character) => ESCAPES[character] ?? character) : value;
}

function* pieces(columns: readonly string[], rows: Iterable<Record<string, unknown>>): Generator<Buffer> {
  let piece = '';
  for (const row of rows) {
    let separator = '';
    for (const column of columns) {
      piece += separator + spell(row[column]);
      separator = '\t';
    }
    piece += '\n';
    if (piece.length < PIECE) continue;
    yield Buffer.from(piece);
    piece = '';
  }
  if (piece) yield Buffer.from(piece);
}

/** Inserts rows with COPY. `table` is already quoted. */
export async function copyRows(
  { client, onBusy }: Connection,
  table: string,
  columns: readonly string[],
  rows: Iterable<Record<string, unknown>>,
): Promise<void> {
  const statement = `copy ${table} (${columns.map(identifier).join(', ')}) from stdin`;
  const copy = client.query(copyFrom(statement));
  // A turn later, the stream has sent its last piece and the end of the data.
  const source = Readable.from(pieces(columns, rows)).once('end', () => onBusy && setImmediate(onBusy));
  await pipeline(source, copy);
}
