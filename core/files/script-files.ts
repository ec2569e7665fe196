import { Readable } from 'node:stream';
import type { Tx } from '../records/context.ts';
import { type OpenAttachment, openAttachment, storeAttachment } from './attachments.ts';
import { gather, refuseLargeScriptFile } from './whole-files.ts';

export interface ScriptFile extends Omit<OpenAttachment, 'bytes'> {
  data: Uint8Array;
}

export interface NewScriptFile {
  name: string;
  mimeType?: string;
  /** Text is stored as UTF-8. */
  data: Uint8Array | string;
}

export async function readAttachment(tx: Tx, id: number): Promise<ScriptFile> {
  const { bytes, ...file } = await openAttachment(tx, tx.actor, id);
  return { ...file, data: await gather(tx.store.limits, bytes) };
}

export async function createAttachment(tx: Tx, { name, mimeType, data }: NewScriptFile) {
  const content = typeof data === 'string' ? Buffer.from(data) : data;
  refuseLargeScriptFile(tx.store.limits, content.length);
  const record = await storeAttachment(tx, tx.actor, { name, mimeType, bytes: Readable.from([content]) });
  return { id: record.id, label: String(record.name) };
}
