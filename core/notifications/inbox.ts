import { type Selectable, sql } from 'kysely';
import type { Session } from '../db/session.ts';
import type { Tables } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import type { Paging } from '../records/paging.ts';

export type Message = Selectable<Tables['_messages']>;

export function messageToJson({ id, title, body, link, createdAt, readAt }: Message) {
  return { id, title, body, link, read: readAt !== null, createdAt, readAt };
}

function noSuchMessage(id: number): Refusal {
  return new Refusal('missing', 'message_not_found', `You have no message ${id}.`);
}

/** Newest first. `total` counts those that pass the filter, and `unread` counts in the whole inbox. */
export async function listMessages({ db }: Session, { userId }: Actor, query: Paging & { unread?: boolean }) {
  const own = db.selectFrom('_messages').where('user', '=', userId);
  const wanted = query.unread === undefined ? sql<boolean>`true` : sql<boolean>`("readAt" is null) = ${query.unread}`;
  const page = own.where(wanted).orderBy('id', 'desc').limit(query.limit).offset(query.offset);
  const items = (await page.selectAll().execute()).map(messageToJson);
  const counts = own.select([
    db.fn.countAll<number>().filterWhere(wanted).as('total'),
    db.fn.countAll<number>().filterWhere('readAt', 'is', null).as('unread'),
  ]);
  return { items, ...(await counts.executeTakeFirstOrThrow()) };
}

export function markMessage({ db }: Session, { userId }: Actor, id: number, read: boolean): Promise<Message> {
  return db
    .updateTable('_messages')
    .set({ readAt: read ? sql`coalesce("readAt", now())` : null })
    .where('user', '=', userId)
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow(() => noSuchMessage(id));
}

/** Gives how many were unread. */
export async function markAllRead({ db }: Session, { userId }: Actor): Promise<number> {
  const { numUpdatedRows } = await db
    .updateTable('_messages')
    .set({ readAt: sql`now()` })
    .where('user', '=', userId)
    .where('readAt', 'is', null)
    .executeTakeFirstOrThrow();
  return Number(numUpdatedRows);
}

export async function deleteMessage({ db }: Session, { userId }: Actor, id: number): Promise<void> {
  await db
    .deleteFrom('_messages')
    .where('user', '=', userId)
    .where('id', '=', id)
    .returning('id')
    .executeTakeFirstOrThrow(() => noSuchMessage(id));
}
