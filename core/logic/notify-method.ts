import { z } from 'zod';
import { tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { Refusal } from '../errors.ts';
import { modelNamed } from '../models/catalog.ts';
import { notify } from '../notifications/notify.ts';
import type { Tx } from '../records/context.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';
import { isSafeLink } from '../values/links.ts';
import { quoted } from '../values/unreadable.ts';
import { hostMethod, recordId } from './host-method.ts';

const message = z.strictObject({
  // Null is refused, or a message for an empty reference would go to the caller.
  to: z.union([z.string(), recordId], 'Expected a username, an id or a User record').optional(),
  title: z.string().trim().min(1).max(200),
  body: z.string().max(10_000).nullish(),
  link: z
    .string()
    .max(2000)
    .refine(isSafeLink, 'Expected a path that starts with "/", or an http or https URL')
    .nullish(),
});

async function userId(tx: Tx, to: string | number): Promise<number> {
  const [column, value] = typeof to === 'string' ? ['username', storable(to)] : ['id', to];
  const id = await queryCount(tx, `select min(id) from ${tableIn(tx, 'User')} where ${column} = $1`, [value]);
  if (id > 0) return id;
  const whom = typeof to === 'string' ? quoted(to) : `with id ${to}`;
  throw new Refusal('missing', 'user_not_found', `There is no user ${whom} to notify.`);
}

export const notifyMethod = hostMethod({ message }, async (tx, { message: { to, title, body, link } }) => {
  // Messages are no model, so this counts as a write to their owner.
  tx.onWrite?.(modelNamed(tx.catalog, 'User'));
  const user = to === undefined ? tx.actor.userId : await userId(tx, to);
  if (user !== null) await notify(tx, { user, title, body: body ?? '', link: link ?? undefined });
});
