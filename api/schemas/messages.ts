import { z } from 'zod';
import { maybeText, moment } from './common.ts';

export const messageJson = z
  .object({
    id: z.int(),
    title: z.string(),
    body: z.string(),
    link: maybeText,
    read: z.boolean(),
    createdAt: moment,
    readAt: moment.nullable(),
  })
  .meta({ id: 'Message', description: "A message in the caller's inbox." });
