import type { PageOf } from '../http/api.ts';

export interface Message {
  id: number;
  title: string;
  body: string;
  link: string | null;
  read: boolean;
  createdAt: string;
}

export interface Inbox extends PageOf<Message> {
  unread: number;
}
