import { z } from 'zod';
import { withSession } from '../core/db/session.ts';
import { paging, route } from './route.ts';

export const messageRoutes = [
  route({
    method: 'get',
    path: '/api/messages',
    summary: "Lists the caller's messages, newest first",
    query: z.strictObject(paging),
    handle: ({ core, actor, query }) =>
      withSession(core.pool, actor.tenant, async ({ db }) => {
        const own = db.selectFrom('_messages').where('user', '=', actor.userId);
        const page = own.orderBy('id', 'desc').limit(query.limit).offset(query.offset);
        const { total } = await own.select(db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
        return { items: await page.select(['id', 'title', 'body', 'link', 'createdAt']).execute(), total };
      }),
  }),
];
