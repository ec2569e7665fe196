import { createHash } from 'node:crypto';
import type { Pool } from '../db/pool.ts';
import { type Lend, lender, type Session, tableIn, withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { daysAgo, type Limits, settingOf } from '../limits.ts';
import type { Store } from '../records/context.ts';
import { type Chunk, readChunk, writeChunk } from './file-chunks.ts';

const CHUNK_BYTES = 512 * 1024;
/** One chunk is written while another waits for the disk. */
const CHUNKS_AT_ONCE = 2;

export interface StoredFile {
  id: number;
  md5: string;
  size: number;
}

type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export function refuseLargeFile(size: number, limit: number, setting: keyof Limits = 'fileBytes'): void {
  if (size <= limit) return;
  const message = `The file is larger than ${limit.toLocaleString('en-US')} bytes, the limit that ${settingOf(setting)} sets.`;
  throw new Refusal('tooLarge', 'file_too_large', message);
}

async function* inChunks(bytes: Bytes): AsyncGenerator<Chunk> {
  let pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of bytes) {
    pieces.push(piece);
    size += piece.length;
    if (size < CHUNK_BYTES) continue;
    yield { pieces, size };
    [pieces, size] = [[], 0];
  }
  if (size > 0) yield { pieces, size };
}

/** Each chunk commits alone, so a slow upload holds neither a connection nor a transaction. */
export function storeFile({ pool, limits }: Store, tenant: Tenant, bytes: Bytes): Promise<StoredFile> {
  const checkSize = (size: number) => refuseLargeFile(size, limits.fileBytes);
  return storeFileWith(lender(pool, tenant), bytes, checkSize, CHUNKS_AT_ONCE);
}

/** More than one chunk `atOnce` needs a lender of several connections. */
export async function storeFileWith(
  run: Lend,
  bytes: Bytes,
  checkSize: (size: number) => void,
  atOnce = 1,
): Promise<StoredFile> {
  const { id } = await run(({ db }) =>
    db.insertInto('_files').defaultValues().returning('id').executeTakeFirstOrThrow(),
  );
  // Chunks are written while the next arrives.
  const writing: Promise<unknown>[] = [];
  try {
    const digest = createHash('md5');
    let [position, size] = [0, 0];
    for await (const chunk of inChunks(bytes)) {
      size += chunk.size;
      checkSize(size);
      if (writing.length === atOnce) await writing.shift();
      const place = position++;
      const written = run((session) => writeChunk(session, id, place, chunk));
      // Its failure is thrown where it is awaited.
      written.catch(() => {});
      writing.push(written);
      for (const piece of chunk.pieces) digest.update(piece);
    }
    await Promise.all(writing);
    const md5 = digest.digest('hex');
    await run(({ db }) => db.updateTable('_files').set({ md5, size }).where('id', '=', id).execute());
    return { id, md5, size };
  } catch (error) {
    await Promise.allSettled(writing);
    await run((session) => discardFile(session, id)).catch(() => {});
    throw error;
  }
}

/** Borrows a connection for each chunk, so the reader may be as slow as it likes. */
export async function* readFile(pool: Pool, tenant: Tenant, file: number): AsyncGenerator<Buffer> {
  yield* chunks((position) => withSession(pool, tenant, (session) => readChunk(session, file, position)));
}

/** Reads on a connection that the caller already holds. */
export function readFileOn(session: Session, file: number): AsyncGenerator<Buffer> {
  return chunks((position) => readChunk(session, file, position));
}

async function* chunks(read: (position: number) => Promise<Buffer | undefined>): AsyncGenerator<Buffer> {
  for (let position = 0; ; position++) {
    const data = await read(position);
    if (!data) return;
    yield data;
  }
}

/** Removes a file, unless an attachment, a package or an unfinished import still needs it. */
export async function discardFile(session: Session, file: number): Promise<void> {
  await session.client.query(
    `delete from ${tableIn(session, '_files')} where id = $1
     and not exists (select from ${tableIn(session, '_attachments')} where file = $1)
     and not exists (select from ${tableIn(session, '_package_files')} where file = $1)
     and not exists (select from ${tableIn(session, 'ImportRecord')} where file = $1 and "finishedAt" is null)`,
    [file],
  );
}

/** Removes some of what is left of uploads whose server died before it had the last byte. Says whether there was any. */
export async function discardBrokenUploads({ db }: Session, cutoff = daysAgo(1)): Promise<boolean> {
  const broken = db.selectFrom('_files').select('id').where('md5', 'is', null).where('createdAt', '<', cutoff);
  const { numDeletedRows } = await db
    .deleteFrom('_files')
    .where('id', 'in', broken.limit(20))
    .executeTakeFirstOrThrow();
  return numDeletedRows > 0;
}
