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
}

export interface MessageTables {
  _messages: MessageTable;
}
