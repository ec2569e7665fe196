// A record's comments. They are in a plain table and not in a model, so that no other route or import can write them.
import type { Selectable } from 'kysely';
import type { Tables } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { showDetail } from '../hooks/show.ts';
import type { Model } from '../models/model.ts';
import { can, demand } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import type { Paging } from '../records/paging.ts';
import { getRow } from '../records/save.ts';

export const LONGEST_COMMENT = 5000;

interface Thread {
  model: number;
  record: number;
}

/** Refuses whoever could not open the record itself, also where an ACCESS hook is what stops them. */
async function threadOf(tx: Tx, model: Model, record: number): Promise<Thread> {
  await showDetail(tx, model, await getRow(tx, model, record), {});
  return { model: model.id as number, record };
}

function toJson({ actor }: Tx, { id, user, author, text, createdAt }: Selectable<Tables['_comments']>) {
  return { id, author, text, createdAt, own: user !== null && user === actor.userId };
}

/** Newest first. */
export async function listComments(tx: Tx, model: Model, record: number, { limit, offset }: Paging) {
  const thread = await threadOf(tx, model, record);
  const all = tx.db.selectFrom('_comments').where((row) => row.and(thread));
  const rows = await all.selectAll().orderBy('id', 'desc').limit(limit).offset(offset).execute();
  const { total } = await all.select(({ fn }) => fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  return { items: rows.map((row) => toJson(tx, row)), total, canAdd: can(tx.actor, 'PUT', model.name) };
}

export async function addComment(tx: Tx, model: Model, record: number, text: string) {
  demand(tx.actor, 'PUT', model.name);
  const comment = { ...(await threadOf(tx, model, record)), user: tx.actor.userId, author: tx.actor.username, text };
  return toJson(tx, await tx.db.insertInto('_comments').values(comment).returningAll().executeTakeFirstOrThrow());
}

export async function deleteComment(tx: Tx, model: Model, record: number, id: number): Promise<void> {
  const thread = await threadOf(tx, model, record);
  const { numDeletedRows } = await tx.db
    .deleteFrom('_comments')
    .where((row) => row.and({ ...thread, id }))
    .where('user', '=', tx.actor.userId)
    .executeTakeFirstOrThrow();
  if (numDeletedRows === 0n) throw new Refusal('missing', 'not_found', `You have no comment ${id} on this record.`);
}
