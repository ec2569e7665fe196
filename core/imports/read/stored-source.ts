import type { Session } from '../../db/session.ts';
import type { Lend } from '../../files/stored-files.ts';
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
  // A zip is read in many small ranges that lie close together.
  let latest: { position: number; data: Buffer } | undefined;
  const read = (position: number) =>
    lend(({ db }) =>
      db
        .selectFrom('_file_chunks')
        .select(['position', 'data'])
        .where('file', '=', file)
        .where('position', '=', position)
        .executeTakeFirstOrThrow(),
    );
  async function* range(start: number, end: number) {
    let offset = 0;
    for (const [position, length] of sizes.entries()) {
      if (offset < end && offset + length > start) {
        const chunk = latest?.position === position ? latest : await read(position);
        latest = chunk;
        yield chunk.data.subarray(Math.max(0, start - offset), end - offset);
      }
      offset += length;
    }
  }
  return { size, range, open: () => range(0, size) };
}
