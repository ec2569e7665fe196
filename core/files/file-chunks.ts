// Chunks travel by binary COPY. A query's result would come as hexadecimal, which costs more than parsing the file, and
// the driver copies a parameter several times. Every 64 MB of such copies sets off a full garbage collection.

import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { type Session, tableIn } from '../db/session.ts';

/** The signature, no flags and an empty extension. */
const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const TRAILER = Buffer.from([0xff, 0xff]);

/** The driver gathers a long message in ever larger buffers, but reuses one buffer for short ones. */
const SLICE_BYTES = 32 * 1024;

export interface Chunk {
  pieces: Uint8Array[];
  size: number;
}

export async function writeChunk(session: Session, file: number, position: number, chunk: Chunk): Promise<void> {
  // The count of values, then each value after its length.
  const row = Buffer.alloc(26);
  let at = row.writeInt16BE(3);
  at = row.writeBigInt64BE(BigInt(file), row.writeInt32BE(8, at));
  at = row.writeInt32BE(position, row.writeInt32BE(4, at));
  row.writeInt32BE(chunk.size, at);
  const statement = `copy ${tableIn(session, '_file_chunks')} (file, position, data) from stdin (format binary)`;
  await pipeline([HEADER, row, ...chunk.pieces, TRAILER], session.client.query(copyFrom(statement)));
}

/** Without pg-copy-streams, which would take over the socket. This way the driver still deals with every failure. */
export function readChunk(session: Session, file: number, position: number): Promise<Buffer | undefined> {
  const [id, place] = [file, position].map((number) => pg.escapeLiteral(String(number)));
  const slices = `
    select octet_length(data), start, substring(data from start + 1 for ${SLICE_BYTES})
    from ${tableIn(session, '_file_chunks')}, generate_series(0, octet_length(data) - 1, ${SLICE_BYTES}) as start
    where file = ${id} and position = ${place}`;
  let data: Buffer | undefined;
  let skipped = HEADER.length;
  // Each row is one message. The first has the header before it, and the trailer comes alone.
  function handleCopyData({ chunk }: { chunk: Buffer }): void {
    const row = chunk.subarray(skipped);
    skipped = 0;
    if (row.equals(TRAILER)) return;
    const [size, start, slice] = [row.readInt32BE(6), row.readInt32BE(14), row.subarray(22)];
    data ??= Buffer.allocUnsafe(size);
    data.set(slice, start);
  }
  return new Promise((resolve, reject) => {
    const query = new pg.Query(`copy (${slices}) to stdout (format binary)`, (error) =>
      error ? reject(error) : resolve(data),
    );
    session.client.query(Object.assign(query, { handleCopyData }));
  });
}
