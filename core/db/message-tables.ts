import type { Generated } from 'kysely';

interface MessageTable {
  id: Generated<number>;
  user: number;
  key: string | null;
  title: string;
  body: string;
  link: string | null;
  createdAt: Generated<Date>;
  readAt: Date | null;
  /** Its place in its user's stream. Empty until a stream has seen that it is committed. */
  position: number | null;
  /** When to try its mail next. Empty if it has no mail, or that was sent or given up. */
  mailDueAt: Date | null;
  mailAttempts: Generated<number>;
  mailedAt: Date | null;
  mailError: string | null;
}

export interface MessageTables {
  _messages: MessageTable;
}
