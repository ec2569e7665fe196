import { expect, test } from 'vitest';
import { addAction, run } from '../actions/actions.ts';
import { addHook } from '../hooks/hooks.ts';
import { newTenant } from '../support/tenant.ts';
import { inbox, titles } from './inbox.ts';

const admin = await newTenant({ Order: { number: 'STRING' }, Note: { text: 'STRING' } });
const ann = await admin.newUser('ann');

test('a script notifies a user by name, id or record, or else its caller', async () => {
  const code = `
    await application.notify({ to: 'ann', title: 'name', body: 'a\\0b', link: 'https://example.com/a' });
    await application.notify({ to: ${ann.user.id}, title: 'id', link: '/api/records/Order/1' });
    await application.notify({ to: await application.records.get('User', ${ann.user.id}), title: 'record' });
    await application.notify({ title: 'caller' });`;
  expect(await run(admin, await addAction(admin, code))).toMatchObject({ status: 'SUCCESS' });
  expect(await inbox(ann)).toMatchObject([
    { title: 'record', body: '', link: null },
    { title: 'id', link: '/api/records/Order/1' },
    { title: 'name', body: 'a\uFFFDb', link: 'https://example.com/a' },
  ]);
  expect((await inbox(admin))[0].title).toBe('caller');
});

test('a bad call is refused, and the script can go on', async () => {
  const links = ['javascript:alert(1)', '//example.com', '/\\example.com', '/a\nb', 'orders'];
  const calls = [{ to: 'nobody' }, { to: 999 }, { to: null }, { title: ' ' }, ...links.map((link) => ({ link }))];
  const code = `
    const codes = [];
    for (const call of ${JSON.stringify(calls)})
      await application.notify({ title: 'bad', ...call }).catch(({ code }) => codes.push(code));
    return codes;`;
  const { execResult } = await run(admin, await addAction(admin, code));
  expect(JSON.parse(execResult)).toEqual(['user_not_found', 'user_not_found', ...Array(7).fill('invalid_arguments')]);
  expect(titles(await inbox(admin))).not.toContain('bad');
});

test('only the rows that are written send their message, once each and in order', async () => {
  await admin.sql('delete from _messages');
  const code = `
    await application.notify({ to: 'ann', title: object.number });
    if (object.number === 'bad') throw new CustomLogicInterruptException('No.');`;
  await addHook(admin, 'Order', 'BEFORE_CREATE', code);
  expect((await admin.request('POST', '/api/records/Order', { number: 'bad' })).status).toBe(422);
  const dry = await admin.load('Order', 'number\nA\nbad\nB\n', { dryRun: true });
  expect([dry.counts.created, await inbox(ann)]).toEqual([2, []]);
  await admin.commit(dry);
  expect(titles(await inbox(ann))).toEqual(['B', 'A']);
});

test('a script that may only read cannot notify', async () => {
  const { id } = await admin.create('Note', { text: 'plain' });
  const code = `object.text = await application.notify({ title: 'read' }).catch(({ code }) => code);`;
  await addHook(admin, 'Note', 'RENDER', code);
  expect((await admin.get(`/api/records/Note/${id}`)).text).toBe('read_only');
});
