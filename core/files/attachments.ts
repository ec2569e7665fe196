import { Readable } from 'node:stream';
import { type Lend, tableIn, withSession } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { Refusal } from '../errors.ts';
import type { Limits } from '../limits.ts';
import { modelNamed } from '../models/catalog.ts';
import { ATTACHMENT_MODEL } from '../models/model.ts';
import type { Actor } from '../records/actor.ts';
import type { FileTransform, Store, Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { attempt, transact, txWith } from '../records/tx.ts';
import { type Content, createAttachmentRecord, findAttachments } from './attachment-model.ts';
import { accessTo, demandUploadRight } from './file-access.ts';
import { mimeTypeFor } from './mime-types.ts';
import { discardFile, readFile, readFileOn, refuseLargeFile, storeFileWith } from './stored-files.ts';
import { gather } from './whole-files.ts';

/** With a transaction, everything happens in it. With the store, no connection is held while bytes travel. */
export type Place = Store | Tx;

export interface NewAttachment {
  name: string;
  mimeType?: string;
  bytes: AsyncIterable<Uint8Array>;
  /** Set where these very bytes are stored already, and need no second copy. */
  stored?: Content;
}

export interface OpenAttachment {
  id: number;
  name: string;
  mimeType: string;
  /** How many `bytes` there are. */
  size: number;
  bytes: AsyncIterable<Uint8Array>;
}

function isTx(place: Place): place is Tx {
  return 'client' in place;
}

function inTransaction<T>(place: Place, actor: Actor, work: (tx: Tx) => Promise<T>): Promise<T> {
  return isTx(place) ? work(txWith(place, { actor })) : transact(place, actor, work);
}

export function refuseLargeAttachment(size: number, limits: Limits): void {
  refuseLargeFile(size, limits.attachmentBytes, 'attachmentBytes');
}

async function transformOf(tx: Tx, direction: 'WRITE' | 'READ'): Promise<FileTransform | undefined> {
  for (const feature of tx.store.features) {
    const transform = await feature.transformFor?.(tx, direction);
    if (transform) return transform;
  }
  return undefined;
}

/** The one way in for an attachment's bytes. If it fails, nothing of the file is left. */
export async function storeAttachment(place: Place, actor: Actor, given: NewAttachment): Promise<Row> {
  // The bytes are stored before the record, and are as much a write.
  if (isTx(place)) place.onWrite?.(modelNamed(place.catalog, ATTACHMENT_MODEL));
  const { name, bytes, stored } = given;
  const mimeType = mimeTypeFor(name, given.mimeType);
  const { pool, limits } = isTx(place) ? place.store : place;
  const lend: Lend = (work) => (isTx(place) ? work(place) : withSession(pool, actor.tenant, work));
  const checkSize = (size: number) => refuseLargeAttachment(size, limits);
  const store = async () => {
    const transform = await inTransaction(place, actor, async (tx) => {
      await demandUploadRight(tx);
      return transformOf(tx, 'WRITE');
    });
    const original = transform && (await gather(limits, bytes));
    const data =
      original && (await inTransaction(place, actor, (tx) => transform(tx, { id: null, name, mimeType }, original)));
    const content =
      stored && !data ? stored : { ...stored, file: await storeFileWith(lend, data ? [data] : bytes, checkSize) };
    try {
      checkSize(content.file.size);
      const values = { name: name.trim() || null, mimeType };
      return await inTransaction(place, actor, (tx) => createAttachmentRecord(tx, values, content));
    } catch (error) {
      if (!isTx(place)) await lend((session) => discardFile(session, content.file.id)).catch(() => {});
      throw error;
    }
  };
  return isTx(place) ? attempt(place, store) : store();
}

function noSuchFile(id: number): Refusal {
  return new Refusal('missing', 'file_not_found', `There is no file with id ${id}.`);
}

/** A file that is deleted while it is being read must not pass for a shorter one. */
async function* whole(bytes: AsyncIterable<Uint8Array>, id: number, size: number): AsyncGenerator<Uint8Array> {
  let read = 0;
  for await (const chunk of bytes) {
    read += chunk.length;
    yield chunk;
  }
  if (read < size) throw noSuchFile(id);
}

/** The one way out for an attachment's bytes. A file that the actor may not read is refused as a missing one is. */
export function openAttachment(place: Place, actor: Actor, id: number): Promise<OpenAttachment> {
  return inTransaction(place, actor, async (tx) => {
    const [record] = await findAttachments(tx, [id]);
    if (!record || !(await accessTo(tx, actor, [id])).has(id)) throw noSuchFile(id);
    const file = await queryCount(tx, `select file from ${tableIn(tx, '_attachments')} where id = $1`, [id]);
    const about = { id, name: String(record.name), mimeType: String(record.mimeType) };
    const transform = await transformOf(tx, 'READ');
    const stored = isTx(place) || transform ? readFileOn(tx, file) : readFile(place.pool, actor.tenant, file);
    const size = Number(record.size);
    const bytes = whole(stored, id, size);
    if (!transform) return { ...about, size, bytes };
    const data = await transform(tx, about, await gather(tx.store.limits, bytes));
    return { ...about, size: data.length, bytes: Readable.from([data]) };
  });
}
