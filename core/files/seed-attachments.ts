import { posix } from 'node:path';
import { tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { Refusal } from '../errors.ts';
import type { Tx } from '../records/context.ts';
import { attempt, txWith } from '../records/tx.ts';
import { deleteAttachmentRecord } from './attachment-model.ts';
import { storeAttachment } from './attachments.ts';
import { attachedAmong } from './file-access.ts';
import { packagePath } from './package-files.ts';
import { readFileOn, type StoredFile } from './stored-files.ts';

/** Seed files with the same name and bytes are one attachment, which is why importing one again changes nothing. */
export async function seedAttachment(tx: Tx, path: string, file: StoredFile): Promise<{ id: number; isNew: boolean }> {
  const name = posix.basename(packagePath(path));
  const seed = `${file.md5}/${name}`;
  const known = await queryCount(tx, `select min(id) from ${tableIn(tx, '_attachments')} where seed = $1`, [seed]);
  if (known > 0) return { id: known, isNew: false };
  const { id } = await storeAttachment(tx, tx.actor, { name, bytes: readFileOn(tx, file.id), stored: { file, seed } });
  return { id, isNew: true };
}

/** Deletes those of these attachments that no record has taken. One that a hook holds on to stays. */
export async function deleteUnattached(tx: Tx, ids: readonly number[]): Promise<void> {
  const attached = await attachedAmong(tx, ids);
  const forGood = txWith(tx, { journal: { ...tx.journal, keptFor: undefined } });
  for (const id of ids) {
    if (attached.has(id)) continue;
    try {
      await attempt(tx, () => deleteAttachmentRecord(forGood, id));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
}
