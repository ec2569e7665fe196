import { z } from 'zod';
import { transaction, withSession } from '../core/db/session.ts';
import { deleteMessage, listMessages, markAllRead, markMessage, messageToJson } from '../core/notifications/inbox.ts';
import { startOfStream, watchInbox } from '../core/notifications/watch-inbox.ts';
import { bearerToken } from './access.ts';
import { eventsOf, NOTHING } from './answer.ts';
import { sendEvents } from './events.ts';
import { paging, parseInput, route, whileConnected, whileWaiting, wholeNumber } from './route.ts';
import { count, listOf } from './schemas/common.ts';
import { messageJson } from './schemas/messages.ts';

const ofMessage = z.object({ id: wholeNumber });
const lastEventId = wholeNumber.optional().describe('Resumes the stream after the event with this id.');

export const messageRoutes = [
  route({
    method: 'get',
    path: '/api/messages',
    operationId: 'listMessages',
    summary: "Lists the caller's messages, newest first",
    query: z.strictObject({ ...paging, unread: z.stringbool().optional() }),
    answer: listOf(messageJson).extend({ unread: count.describe('In the whole inbox.') }),
    handle: ({ core, actor, query }) =>
      withSession(core.pool, actor.tenant, (session) => listMessages(session, actor, query)),
  }),
  route({
    method: 'get',
    path: '/api/messages/events',
    operationId: 'watchMessages',
    summary: "Sends the caller's new messages as server-sent events",
    query: z.strictObject({ wait: z.coerce.number().min(0).optional() }),
    headers: z.object({ 'Last-Event-ID': lastEventId }),
    answer: eventsOf(messageJson, 'The data of each event is a Message.'),
    async handle(call) {
      const { core, actor, request, response } = call;
      const { wait } = call.query;
      const signal = wait === undefined ? whileConnected(call) : whileWaiting({ ...call, query: { wait } });
      const lastSeen = parseInput(lastEventId, request.get('Last-Event-ID') || undefined, 'Last-Event-ID');
      const after = await withSession(core.pool, actor.tenant, (session) => startOfStream(session, actor, lastSeen));
      async function* messages() {
        // An id without data is no event, but lets a client resume that is cut off before its first message.
        response.write(`id: ${after}\n\n`);
        yield* watchInbox(core, actor, { token: bearerToken(request), after, signal });
      }
      await sendEvents(response, messages(), messageToJson, ({ position }) => position ?? after);
    },
  }),
  route({
    method: 'post',
    path: '/api/messages/read',
    operationId: 'markAllMessagesRead',
    summary: "Marks all of the caller's messages as read",
    answer: z.object({ marked: count.describe('How many were unread.') }),
    handle: async ({ core, actor }) => ({
      marked: await transaction(core.pool, actor.tenant, (session) => markAllRead(session, actor)),
    }),
  }),
  route({
    method: 'patch',
    path: '/api/messages/:id',
    operationId: 'markMessage',
    summary: 'Marks a message as read or unread',
    params: ofMessage,
    body: z.strictObject({ read: z.boolean() }),
    answer: messageJson,
    handle: async ({ core, actor, params, body }) =>
      messageToJson(
        await transaction(core.pool, actor.tenant, (session) => markMessage(session, actor, params.id, body.read)),
      ),
  }),
  route({
    method: 'delete',
    path: '/api/messages/:id',
    operationId: 'deleteMessage',
    summary: 'Deletes a message',
    params: ofMessage,
    status: 204,
    answer: NOTHING,
    handle: ({ core, actor, params }) =>
      transaction(core.pool, actor.tenant, (session) => deleteMessage(session, actor, params.id)),
  }),
];
