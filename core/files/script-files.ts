import { Readable } from 'node:stream';
import { Refusal } from '../errors.ts';
import { settingOf } from '../limits.ts';
import type { Tx } from '../records/tx.ts';
import { type OpenAttachment, openAttachment, storeAttachment } from './attachments.ts';

/** A script holds a file whole, and needs room for its text and for a changed copy too. */
const SHARE_OF_MEMORY = 1 / 8;

export interface ScriptFile extends Omit<OpenAttachment, 'bytes'> {
  data: Uint8Array;
}

export interface NewScriptFile {
  name: string;
  mimeType?: string;
  /** Text is stored as UTF-8. */
  data: Uint8Array | string;
}

export function refuseLargeScriptFile({ store }: Tx, size: number): void {
  const limit = store.limits.scriptMegabytes * 1024 ** 2 * SHARE_OF_MEMORY;
  if (size <= limit) return;
  const message = `A script can read or create files of up to ${limit.toLocaleString('en-US')} bytes, an eighth of ${settingOf('scriptMegabytes')}.`;
  throw new Refusal('tooLarge', 'file_too_large', message);
}

export async function readAttachment(tx: Tx, id: number): Promise<ScriptFile> {
  const { bytes, ...file } = await openAttachment(tx, tx.actor, id);
  refuseLargeScriptFile(tx, file.size);
  // Copied, because a small Buffer is a view of a pool that holds other requests' bytes too.
  return { ...file, data: new Uint8Array(Buffer.concat(await Array.fromAsync(bytes))) };
}

export async function createAttachment(tx: Tx, { name, mimeType, data }: NewScriptFile) {
  const content = typeof data === 'string' ? Buffer.from(data) : data;
  refuseLargeScriptFile(tx, content.length);
  const record = await storeAttachment(tx, tx.actor, { name, mimeType, bytes: Readable.from([content]) });
  return { id: record.id, label: String(record.name) };
}
