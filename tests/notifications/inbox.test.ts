import { expect, test } from 'vitest';
import { transaction } from '../../core/db/session.ts';
import { notify } from '../../core/notifications/notify.ts';
import { stoppedAfterTest } from '../embedded/fixtures.ts';
import { Client } from '../support/client.ts';
import { startRole } from '../support/process.ts';
import { core, newTenant, server } from '../support/tenant.ts';
import { inbox, listen, send, titles } from './inbox.ts';

const admin = await newTenant();
const tell = ({ user }, title, more) => send(core, admin.tenant, user.id, title, more);
const ann = await admin.newUser('ann');

test('messages are listed, marked and deleted, by their owner alone', async () => {
  for (const title of ['one', 'two', 'three']) await tell(ann, title, { key: title });
  await tell(ann, 'one again', { key: 'one' });
  const [three, two] = await inbox(ann);
  const path = `/api/messages/${two.id}`;
  expect(await ann.call('PATCH', path, { read: true })).toMatchObject({ title: 'two', read: true });
  expect(await ann.get('/api/messages?limit=1')).toEqual({ items: [three], total: 3, unread: 2 });
  expect(await ann.get('/api/messages?unread=false')).toMatchObject({ items: [{ id: two.id }], total: 1, unread: 2 });
  expect(titles(await inbox(ann, '?unread=true'))).toEqual(['three', 'one']);

  expect(await admin.get('/api/messages')).toEqual({ items: [], total: 0, unread: 0 });
  expect((await admin.request('PATCH', path, { read: false })).status).toBe(404);
  expect((await admin.request('DELETE', path)).status).toBe(404);
  expect(await admin.post('/api/messages/read')).toEqual({ marked: 0 });

  expect(await ann.post('/api/messages/read')).toEqual({ marked: 2 });
  expect(await ann.call('PATCH', path, { read: false })).toEqual(two);
  await ann.call('DELETE', path);
  expect(await ann.get('/api/messages')).toMatchObject({ total: 2, unread: 0 });
});

test('another API node pushes a message, and any node resumes after the last one seen', async () => {
  const node = await stoppedAfterTest(startRole('api', server.dataDir));
  await tell(ann, 'before');
  const [stream, others] = [await listen(node.url, ann.token), await listen(node.url, admin.token)];
  await tell(ann, 'live');
  const job = await admin.load('Group', 'name\npushed\n');
  await expect.poll(() => titles(stream.messages)).toEqual(['live']);
  await expect.poll(() => others.messages).toMatchObject([{ link: `/api/imports/${job.id}`, read: false }]);

  await node.stop();
  expect(await stream.done).toBe('ended');
  await tell(ann, 'missed');
  const resumed = await listen(server.url, ann.token, stream.lastEventId);
  await expect.poll(() => titles(resumed.messages)).toEqual(['missed']);
});

test('a client that is cut off before its first message catches up, however many there are', async () => {
  const first = await listen(server.url, ann.token);
  first.close();
  await admin.sql(
    `insert into _messages ("user", title, body) select ${ann.user.id}, n, '' from generate_series(1, 450) n`,
  );
  const { messages } = await listen(server.url, ann.token, first.lastEventId);
  await expect.poll(() => titles(messages)).toEqual(Array.from({ length: 450 }, (_, index) => String(index + 1)));
});

test('an open transaction holds up no later message, and its own is not lost', async () => {
  const stream = await listen(server.url, ann.token);
  await transaction(core.pool, admin.tenant, async (session) => {
    await notify(session, { user: ann.user.id, title: 'slow', body: '' });
    await tell(ann, 'quick');
    await expect.poll(() => titles(stream.messages)).toEqual(['quick']);
    stream.close();
  });
  const { messages } = await listen(server.url, ann.token, stream.lastEventId);
  await expect.poll(() => titles(messages)).toEqual(['slow']);
  expect(messages[0].id).toBeLessThan(stream.messages[0].id);
});

test('a stream ends when its token is revoked or its account is locked', async () => {
  const bob = await admin.newUser('bob');
  const { token } = await bob.post('/api/tokens', { name: 'outlives a login' });
  const [byLogin, byToken] = [await listen(server.url, bob.token), await listen(server.url, token)];
  await bob.post('/api/logout');
  await tell(bob, 'after the logout');
  expect([await byLogin.done, byLogin.messages]).toEqual(['ended', []]);
  await expect.poll(() => titles(byToken.messages)).toEqual(['after the logout']);
  await admin.call('PATCH', `/api/records/User/${bob.user.id}`, { accountLocked: true });
  expect(await byToken.done).toBe('ended');
  expect((await new Client(server.url, token).request('GET', '/api/messages/events')).status).toBe(401);
});

test('wait ends a stream, and a Last-Event-ID that is no number is refused', async () => {
  expect(await ann.get('/api/messages/events?wait=0')).toMatch(/^id: \d+\n\n$/);
  expect((await ann.request('GET', '/api/messages/events', undefined, { 'Last-Event-ID': 'x' })).status).toBe(400);
});

test('messages go with their user, who gets no more', async () => {
  const user = await admin.create('User', { username: 'leaver' });
  const left = () => admin.sql(`select title from _messages where "user" = ${user.id}`);
  await tell({ user }, 'first');
  expect(await left()).toHaveLength(1);
  await admin.call('DELETE', `/api/records/User/${user.id}`);
  await tell({ user }, 'second');
  expect(await left()).toEqual([]);
});
