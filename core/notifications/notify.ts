import type { Session } from '../db/session.ts';

export interface NewMessage {
  user: number;
  /** A user gets at most one message with this key, such as `action/7`. */
  key?: string;
  title: string;
  body: string;
  /** The path of what the message is about. */
  link?: string;
}

/** Puts a message into a user's inbox. It commits with the caller's transaction, or not at all. */
export async function notify({ db }: Session, message: NewMessage): Promise<void> {
  await db
    .insertInto('_messages')
    .values(message)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
