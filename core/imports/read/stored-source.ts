import { setImmediate } from 'node:timers/promises';
import type { Lend, Session } from '../../db/session.ts';
import { readChunk } from '../../files/file-chunks.ts';
import type { FileSource } from './records.ts';

async function chunkSizes({ db }: Session, file: number): Promise<number[]> {
  const size = db.fn<number>('octet_length', ['data']).as('size');
  const chunks = await db
    .selectFrom('_file_chunks')
    .select(size)
    .where('file', '=', file)
    .orderBy('position')
    .execute();
  return chunks.map((chunk) => chunk.size);
}

/** A stored file. It borrows a connection for each chunk, so its reader may be as slow as it likes. */
export async function storedSource(lend: Lend, file: number): Promise<FileSource> {
  const sizes = await lend((session) => chunkSizes(session, file));
  const size = sizes.reduce((sum, each) => sum + each, 0);
  const read = async (position: number) => {
    const data = await lend((session) => readChunk(session, file, position));
    if (!data) throw new Error(`Chunk ${position} of stored file ${file} is gone`);
    return data;
  };
  // A zip is read in many small ranges that lie close together.
  let latest: { position: number; data: Buffer } | undefined;
  async function* range(start: number, end: number) {
    let offset = 0;
    let ahead: Promise<Buffer> | undefined;
    for (const [position, length] of sizes.entries()) {
      if (offset < end && offset + length > start) {
        const data = await (ahead ?? (latest?.position === position ? latest.data : read(position)));
        latest = { position, data };
        // Most readers want only a few bytes. One that has come to a second chunk will want the third.
        if (offset > start && offset + length < Math.min(end, size)) {
          ahead = read(position + 1);
          // Its failure is thrown where it is awaited, and is nobody's concern if the reader stops before.
          ahead.catch(() => {});
          // The request only leaves once the event loop has a turn.
          await setImmediate();
        } else ahead = undefined;
        yield data.subarray(Math.max(0, start - offset), end - offset);
      }
      offset += length;
    }
  }
  return { size, range, open: () => range(0, size) };
}
