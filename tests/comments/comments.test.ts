import { expect, test } from 'vitest';
import { purgeOrphanedComments } from '../../core/comments/orphans.ts';
import { addHook } from '../hooks/hooks.ts';
import { core, newTenant } from '../support/tenant.ts';

const admin = await newTenant({
  Comment: { name: 'STRING' },
  Case: { name: 'STRING', office: { type: 'DOMAIN_OBJECT', to: 'Organization' }, $: { organizationField: 'office' } },
});
const [root] = await admin.records('Organization');
const [writer, reader] = await Promise.all([
  admin.newUser('writer', { Case: ['GET', 'PUT'] }),
  admin.newUser('reader', { Case: ['GET'] }),
]);

const newThread = async (model, values) => `/api/records/${model}/${(await admin.create(model, values)).id}/comments`;
const statusOf = async (client, ...request) => (await client.request(...request)).status;
const stored = async (pattern) =>
  (await admin.sql(`select text from _comments where text like '${pattern}' order by id`)).map(({ text }) => text);

test('the server signs and dates a comment, and only its author can take it back', async () => {
  const thread = await newThread('Case', { name: 'Open', office: root });
  const first = await writer.post(thread, { text: ' First\nof two ' });
  expect(first).toMatchObject({ author: 'writer', text: 'First\nof two', own: true });
  expect(Math.abs(Date.parse(first.createdAt) - Date.now())).toBeLessThan(60_000);
  await admin.post(thread, { text: 'Second' });
  expect(await reader.get(`${thread}?limit=1&offset=1`)).toEqual({
    items: [{ ...first, own: false }],
    total: 2,
    canAdd: false,
  });

  const unfit = [{ text: 'x', author: 'admin' }, { text: ' ' }, { text: 'x'.repeat(5001) }, { text: 'a\0' }, {}];
  for (const body of unfit) expect(await statusOf(writer, 'POST', thread, body)).toBe(400);
  expect(await statusOf(reader, 'POST', thread, { text: 'Mine' })).toBe(403);
  for (const other of [reader, admin]) expect(await statusOf(other, 'DELETE', `${thread}/${first.id}`)).toBe(404);
  expect(await statusOf(writer, 'DELETE', `${thread}/${first.id}`)).toBe(204);
  expect((await writer.get(thread)).items.map(({ text }) => text)).toEqual(['Second']);
});

test('a thread is closed to whoever cannot open its record', async () => {
  const branch = await admin.create('Organization', { name: 'Branch', parent: root });
  await addHook(
    admin,
    'Case',
    'ACCESS',
    "if (object.name === 'Sealed') throw new CustomLogicInterruptException('No.')",
  );
  const closed = [
    [await newThread('Comment', { name: 'No right' }), 403],
    [await newThread('Case', { name: 'Elsewhere', office: branch }), 404],
    [await newThread('Case', { name: 'Sealed', office: root }), 403],
    ['/api/records/Case/999/comments', 404],
  ];
  for (const [thread, status] of closed) {
    expect(await statusOf(writer, 'GET', thread)).toBe(status);
    expect(await statusOf(writer, 'POST', thread, { text: 'Let me in' })).toBe(status);
  }
});

test('comments outlive their author, and go with their record or model', async () => {
  const leaver = await admin.newUser('leaver', { Comment: ['GET', 'PUT'] });
  const [kept, dropped] = [await newThread('Comment', { name: 'Kept' }), await newThread('Comment', { name: 'Gone' })];
  await leaver.post(kept, { text: 'Last: kept' });
  await leaver.post(dropped, { text: 'Last: dropped' });
  await admin.call('PATCH', `/api/records/User/${leaver.user.id}`, { groups: [] });
  await admin.call('DELETE', `/api/records/User/${leaver.user.id}`);
  expect((await admin.get(kept)).items).toMatchObject([{ author: 'leaver', own: false }]);

  await admin.call('DELETE', dropped.replace('/comments', ''));
  expect(await statusOf(admin, 'GET', dropped)).toBe(404);
  await purgeOrphanedComments(core, admin.tenant);
  expect(await stored('Last%')).toEqual(['Last: kept']);

  for (const { id } of await admin.records('Comment')) await admin.call('DELETE', `/api/records/Comment/${id}`);
  await admin.call('DELETE', `/api/records/DomainClass/${(await admin.get('/api/models/Comment')).id}`);
  expect(await stored('Last%')).toEqual([]);
});
