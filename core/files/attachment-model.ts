import { type Session, tableIn } from '../db/session.ts';
import type { Problem } from '../errors.ts';
import type { BuiltInModel } from '../models/built-in.ts';
import { modelNamed } from '../models/catalog.ts';
import { ATTACHMENT_MODEL, type Values } from '../models/model.ts';
import type { Actor, Method } from '../records/actor.ts';
import { deletedIds } from '../records/change.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import { refusalFor } from '../records/refusals.ts';
import type { Row } from '../records/row.ts';
import { createRecord, deleteRecord } from '../records/save.ts';
import { txWith } from '../records/tx.ts';
import { attachedAmong } from './file-access.ts';
import { isMimeType, mimeTypeFor } from './mime-types.ts';
import { discardFile, type StoredFile } from './stored-files.ts';

const LONGEST_NAME = 255;

export const ATTACHMENT: BuiltInModel = {
  name: ATTACHMENT_MODEL,
  labelField: 'name',
  fields: {
    name: { type: 'STRING', required: true },
    mimeType: 'STRING',
    size: { type: 'LONG', fixed: true },
    md5: { type: 'STRING', fixed: true },
  },
};

export interface Content {
  file: StoredFile;
  /** Set where it comes from seeds, so that the next import finds it again. */
  seed?: string;
}

/** Content is no field. It goes with an actor that is made for the one write, so no hook's own write can borrow it. */
const contents = new WeakMap<Actor, Content>();

/** The right to a file follows from other models, and the caller has checked it. */
function granted(actor: Actor, method: Method): Actor {
  return { ...actor, grants: new Set([...actor.grants, `${method} ${ATTACHMENT_MODEL}`]) };
}

export function createAttachmentRecord(tx: Tx, values: Values, content: Content): Promise<Row> {
  const actor = granted(tx.actor, 'POST');
  contents.set(actor, content);
  return createRecord(txWith(tx, { actor }), modelNamed(tx.catalog, ATTACHMENT_MODEL), values);
}

export function deleteAttachmentRecord(tx: Tx, id: number): Promise<void> {
  return deleteRecord(txWith(tx, { actor: granted(tx.actor, 'DELETE') }), modelNamed(tx.catalog, ATTACHMENT_MODEL), id);
}

export function findAttachments(tx: Tx, ids: readonly number[]): Promise<Row[]> {
  return findRows(tx, modelNamed(tx.catalog, ATTACHMENT_MODEL), ids);
}

export const ATTACHMENT_BEHAVIOUR: Behaviour = {
  derive(record, before, tx) {
    record.mimeType ??= mimeTypeFor(String(record.name));
    const file = contents.get(tx.actor)?.file;
    if (file && !before) Object.assign(record, { size: String(file.size), md5: file.md5 });
  },
  validate({ kind, after }, _write, tx) {
    if (!after) return [];
    const problems: Problem[] = [];
    if (kind === 'create' && !contents.has(tx.actor)) {
      const message = 'An attachment cannot be created without its content. Upload the file to POST /api/files.';
      problems.push({ column: null, code: 'content_required', message });
    }
    if ([...String(after.name)].length > LONGEST_NAME) {
      const message = `A file's name can have up to ${LONGEST_NAME} characters.`;
      problems.push({ column: 'name', code: 'too_long', message });
    }
    if (!isMimeType(String(after.mimeType))) {
      const message = 'The MIME type must be a type and a subtype, such as application/pdf.';
      problems.push({ column: 'mimeType', code: 'invalid_mime_type', message });
    }
    return problems;
  },
  async beforeWrite(tx, changes) {
    // A dynamic field has no foreign key that would stop this.
    if ((await attachedAmong(tx, deletedIds(changes))).size === 0) return;
    const message = 'This file is still attached to a record. Take it off first.';
    throw refusalFor([{ column: null, code: 'referenced', message }]);
  },
  async afterWrite(tx, changes) {
    const table = tableIn(tx, '_attachments');
    const content = contents.get(tx.actor);
    for (const { kind, after } of changes) {
      if (kind !== 'create' || !content) continue;
      const link = [after.id, content.file.id, tx.actor.userId, content.seed];
      await tx.client.query(`insert into ${table} (id, file, "user", seed) values ($1, $2, $3, $4)`, link);
    }
    const ids = deletedIds(changes);
    if (ids.length === 0) return;
    if (tx.journal.keptFor !== undefined) {
      await tx.client.query(`update ${table} set "keptFor" = $2, seed = null where id = any($1)`, [
        ids,
        tx.journal.keptFor,
      ]);
      return;
    }
    const freed = await tx.client.query<{ file: number }>(`delete from ${table} where id = any($1) returning file`, [
      ids,
    ]);
    for (const { file } of freed.rows) await discardFile(tx, file);
  },
};

/** Drops the bytes that were kept so that undoing these imports could bring an attachment back. */
export async function releaseKeptAttachments(session: Session, imports: number[]): Promise<void> {
  const freed = await session.client.query<{ file: number }>(
    `delete from ${tableIn(session, '_attachments')} a where "keptFor" = any($1)
     and not exists (select from ${tableIn(session, ATTACHMENT_MODEL)} where id = a.id) returning file`,
    [imports],
  );
  for (const { file } of freed.rows) await discardFile(session, file);
}
