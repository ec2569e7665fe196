import { authenticate } from '../access/tokens.ts';
import type { Announcements } from '../db/announcements.ts';
import { lock } from '../db/locks.ts';
import type { Pool } from '../db/pool.ts';
import { atomically, type Session, tableIn, withSession } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import type { Message } from './inbox.ts';
import { inboxTopic } from './notify.ts';

const PAGE = 200;

function ownMessages({ db }: Session, { userId }: Actor) {
  return db.selectFrom('_messages').where('user', '=', userId);
}

/**
 * Ids are drawn before the commit, so a stream that went by them would miss a message that commits after a later one.
 * Making writers take turns would hold up every other message behind a long script. So readers number what has
 * committed, under a lock that lasts one statement, and a user's positions become visible in rising order.
 */
async function placeNewMessages(session: Session, actor: Actor): Promise<void> {
  const unplaced = ownMessages(session, actor).select('id').where('position', 'is', null).limit(1);
  if (!(await unplaced.executeTakeFirst())) return;
  const table = tableIn(session, '_messages');
  await atomically(session, async () => {
    await lock(session, inboxTopic(session.tenant, actor.userId ?? 0));
    await session.client.query(
      `with unplaced as (
         select id from ${table} where "user" = $1 and position is null order by id for update skip locked
       ), placed as (select id, nextval($2) as position from unplaced)
       update ${table} m set position = placed.position from placed where m.id = placed.id`,
      [actor.userId, tableIn(session, '_message_positions')],
    );
  });
}

/** Where a stream starts: after the last event that its client saw, or else after all that is in the inbox now. */
export async function startOfStream(session: Session, actor: Actor, lastSeen?: number): Promise<number> {
  if (lastSeen === undefined) await placeNewMessages(session, actor);
  const query = ownMessages(session, actor).select(({ fn }) => fn.max('position').as('latest'));
  const { latest } = await query.executeTakeFirstOrThrow();
  // A client can be ahead of a database that was restored.
  return Math.min(latest ?? 0, lastSeen ?? Number.POSITIVE_INFINITY);
}

async function messagesAfter(session: Session, actor: Actor, position: number): Promise<Message[]> {
  await placeNewMessages(session, actor);
  const later = ownMessages(session, actor).where('position', '>', position);
  return later.selectAll().orderBy('position').limit(PAGE).execute();
}

async function isValid(pool: Pool, token: string | undefined): Promise<boolean> {
  try {
    await authenticate(pool, token);
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/** The actor's messages after a position, as they come, for as long as the token would be let in. */
export async function* watchInbox(
  { pool, announcements }: { pool: Pool; announcements: Announcements },
  actor: Actor,
  { token, after, signal }: { token: string | undefined; after: number; signal: AbortSignal },
): AsyncGenerator<Message> {
  let position = after;
  for await (const _ of announcements.changes(inboxTopic(actor.tenant, actor.userId ?? 0), signal)) {
    let page: Message[];
    do {
      page = await withSession(pool, actor.tenant, (session) => messagesAfter(session, actor, position));
      // Asked after the read, so that nothing goes out that was written after the token was revoked.
      if (!(await isValid(pool, token))) return;
      yield* page;
      position = page.at(-1)?.position ?? position;
    } while (page.length === PAGE && !signal.aborted);
  }
}
