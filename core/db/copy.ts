import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { identifier } from './names.ts';
import type { Connection, Statement } from './session.ts';

const SPECIAL = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const [TAB, LINE_FEED, BACKSLASH, CAPITAL_N] = [9, 10, 92, 78];

/** Small enough that PostgreSQL writes one piece while the next is sent. */
const PIECE = 60 * 1024;
/** A piece ends after a row, and most rows fit in this. */
const SPARE = 4 * 1024;

/** COPY's text format, spelt straight into bytes: joining strings would leave dozens of them behind for each row. */
class Piece {
  #bytes = Buffer.allocUnsafe(PIECE + SPARE);
  length = 0;

  add(value: unknown, end: number): void {
    const text = value === null || value === undefined ? undefined : String(value);
    // An escape takes two bytes, and a UTF-16 unit at most three.
    const most = this.length + 3 * (text?.length ?? 0) + 3;
    if (most > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], most + PIECE);
    if (text === undefined) {
      this.#bytes[this.length++] = BACKSLASH;
      this.#bytes[this.length++] = CAPITAL_N;
    } else if (!this.#addPlain(text)) {
      const escaped = text.replace(SPECIAL, (character) => ESCAPES[character] ?? character);
      this.length += this.#bytes.write(escaped, this.length);
    }
    this.#bytes[this.length++] = end;
  }

  /** Adds the text only if it is all ASCII and needs no escape. */
  #addPlain(text: string): boolean {
    const bytes = this.#bytes;
    let at = this.length;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 32 || code > 127 || code === BACKSLASH) return false;
      bytes[at++] = code;
    }
    this.length = at;
    return true;
  }

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }
}

function* pieces(columns: readonly string[], rows: Rows): Generator<Buffer> {
  let piece = new Piece();
  const last = columns.length - 1;
  for (const row of rows) {
    for (let index = 0; index <= last; index++)
      piece.add(row[columns[index] as string], index < last ? TAB : LINE_FEED);
    if (piece.length < PIECE) continue;
    yield piece.bytes;
    piece = new Piece();
  }
  if (piece.length > 0) yield piece.bytes;
}

type Rows = Iterable<Record<string, unknown>>;

/** Statements without results that travel with a COPY, and so cost no round trip. */
export interface Around {
  before: string[];
  after: string[];
}

export const ALONE: Around = { before: [], after: [] };

const copySql = (table: string, columns: readonly string[]) =>
  `copy ${table} (${columns.map(identifier).join(', ')}) from stdin`;

async function send({ client, onBusy }: Connection, sql: string, data: Iterable<Buffer>): Promise<void> {
  const copy = client.query(copyFrom(sql));
  // A turn later, the stream has sent its last piece and the end of the data.
  const source = Readable.from(data).once('end', () => onBusy && setImmediate(onBusy));
  await pipeline(source, copy);
}

/** Inserts rows with COPY. `table` is already quoted. */
export function copyRows(connection: Connection, table: string, columns: readonly string[], rows: Rows): Promise<void> {
  return send(connection, copySql(table, columns), pieces(columns, rows));
}

/** The same, for later. */
export function copyStatement(
  connection: Connection,
  table: string,
  columns: readonly string[],
  rows: Rows,
  { before, after } = ALONE,
): Statement {
  const data = [...pieces(columns, rows)];
  const sql = [...before, copySql(table, columns), ...after].join(';');
  return () => send(connection, sql, data);
}
