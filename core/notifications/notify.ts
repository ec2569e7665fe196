import { announce } from '../db/announcements.ts';
import { type Session, tableIn } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';

export interface NewMessage {
  user: number;
  /** A user gets at most one message with this key, such as `action/7`. */
  key?: string;
  title: string;
  body: string;
  /** The path of what the message is about. */
  link?: string;
}

export function inboxTopic(tenant: Tenant, user: number): string {
  return `messages/${tenant.id}/${user}`;
}

/**
 * Puts a message into a user's inbox, unless they have been deleted. It commits with the caller's transaction, or not
 * at all, and locks nothing but its own row. That row is also the outbox of its mail.
 */
export async function notify(session: Session, { user, key, title, body, link }: NewMessage): Promise<void> {
  await session.client.query(
    `insert into ${tableIn(session, '_messages')} ("user", key, title, body, link, "mailDueAt")
     select id, $2, $3, $4, $5, case when email <> '' then clock_timestamp() end
     from ${tableIn(session, 'User')} where id = $1
     on conflict do nothing`,
    [user, key, storable(title), storable(body), link],
  );
  await announce(session, inboxTopic(session.tenant, user));
}
