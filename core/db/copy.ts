import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { type CopyRow, copyText } from './copy-text.ts';
import { identifier } from './names.ts';
import type { Connection, Statement } from './session.ts';

/** Statements without results that travel with a COPY, and so cost no round trip. */
export interface Around {
  before: string[];
  after: string[];
}

export const ALONE: Around = { before: [], after: [] };

const [COPY_DATA, COPY_DONE] = ['d', 'c'];

const copySql = (table: string, columns: readonly string[]) =>
  `copy ${table} (${columns.map(identifier).join(', ')}) from stdin`;

/** Inserts rows with COPY. `table` is already quoted. */
export function copyRows({ client }: Connection, table: string, names: readonly string[], rows: readonly CopyRow[]) {
  const { columns, pieces } = copyText(names, rows);
  return pipeline(Readable.from(pieces), client.query(copyFrom(copySql(table, columns))));
}

/** The same, for later. */
export function copyStatement(
  connection: Connection,
  table: string,
  names: readonly string[],
  rows: readonly CopyRow[],
  { before, after } = ALONE,
): Statement {
  const { columns, pieces } = copyText(names, rows);
  const data = [...pieces];
  const sql = [...before, copySql(table, columns), ...after].join(';');
  return () => sendWithData(connection, sql, data);
}

/** The driver's own messages would copy the data twice. */
function messageHead(code: string, size: number): Buffer {
  const head = Buffer.alloc(5, code);
  head.writeInt32BE(size + 4, 1);
  return head;
}

/**
 * The data follows the query unasked, because Node may be busy by the time PostgreSQL asks for it.
 * After an error, the protocol has PostgreSQL drop what is left of it.
 */
function sendWithData({ client, onBusy }: Connection, sql: string, data: Buffer[]): Promise<void> {
  return new Promise((resolve, reject) => {
    client.query({
      submit(connection: pg.Connection) {
        const { stream } = connection;
        stream.cork();
        connection.query(sql);
        for (const piece of data) {
          stream.write(messageHead(COPY_DATA, piece.length));
          stream.write(piece);
        }
        stream.write(messageHead(COPY_DONE, 0));
        stream.uncork();
        onBusy?.();
      },
      handleCopyInResponse() {},
      handleCommandComplete() {},
      handleReadyForQuery: () => resolve(),
      handleError: reject,
    });
  });
}
