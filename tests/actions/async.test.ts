import { expect, test } from 'vitest';
import { newTenant } from '../support/tenant.ts';
import { addAction, ended, messagesAbout, notes, run, SHOP, start, waitFor } from './actions.ts';

const admin = await newTenant(SHOP);
const clerk = await admin.newUser('clerk', { Order: ['GET'] });

const gated = (gate, settings) =>
  addAction(
    admin,
    `await application.records.create('Note', { text: '${gate}' });
     log('waiting');
     await application.progress(0.5, 'Halfway');
     ${waitFor(gate)}
     return { execResult: 'through' };`,
    { enableAsync: true, ...settings },
  );

async function underWay(action, body) {
  const answer = await start(clerk, action, body);
  expect(answer).toMatchObject({ status: 202, body: { async: true, finishedAt: null } });
  await expect
    .poll(() => clerk.get(`/api/action-runs/${answer.body.id}`))
    .toMatchObject({ status: 'RUNNING', progress: 0.5, progressMessage: 'Halfway', execLog: 'waiting' });
  return answer.body;
}

test('it shows its progress, commits at its end, and tells its submitter once', async () => {
  const job = await underWay(await gated('open'));
  const stream = await fetch(`${clerk.url}/api/action-runs/${job.id}/events`, {
    headers: { Authorization: `Bearer ${clerk.token}` },
  });
  expect(await notes(admin, 'open')).toBe(0);
  expect((await clerk.request('POST', `/api/action-runs/${job.id}/rerun`)).body.code).toBe('run_not_ended');
  await admin.create('Customer', { name: 'open' });

  const events = (await stream.text()).match(/^data: .*/gm).map((line) => JSON.parse(line.slice(6)));
  expect(events[0].status).toBe('RUNNING');
  expect(events.at(-1)).toMatchObject({ status: 'SUCCESS', progress: 1, execResult: 'through' });
  expect(await notes(admin, 'open')).toBe(1);
  expect(await messagesAbout(clerk, job)).toMatchObject([{ title: `${job.action} has finished`, body: 'through' }]);
  expect(await messagesAbout(admin, job)).toEqual([]);
  expect((await clerk.request('POST', `/api/action-runs/${job.id}/cancel`)).body.code).toBe('run_ended');
});

test('a cancelled run keeps nothing and lets go of its transaction, and can be run again', async () => {
  const job = await underWay(await gated('later'));
  expect(await clerk.post(`/api/action-runs/${job.id}/cancel`)).toMatchObject({
    status: 'FAILED',
    cancelled: true,
    execLog: 'waiting\nCancelled by clerk. It changed no record.',
  });
  const writers = `select from pg_locks where relation = '"Note"'::regclass and mode = 'RowExclusiveLock'`;
  await expect.poll(() => admin.sql(writers)).toEqual([]);
  await admin.create('Customer', { name: 'later' });

  const again = await ended(clerk, await clerk.post(`/api/action-runs/${job.id}/rerun`));
  expect(again).toMatchObject({ status: 'SUCCESS', rerunOf: job.id });
  expect(await notes(admin, 'later')).toBe(1);
  expect(await messagesAbout(clerk, job)).toMatchObject([{ title: `${job.action} was cancelled` }]);
});

test('an attempt that finishes after another has taken over keeps nothing', async () => {
  const job = await underWay(await gated('race'));
  await admin.sql(`
    update "DynamicActionExecRecord" set attempt = attempt + 1 where id = ${job.id};
    insert into "Customer" (name) values ('race')`);
  await expect.poll(() => admin.sql(`select from pg_locks where relation = '"Note"'::regclass`)).toEqual([]);
  expect((await clerk.post(`/api/action-runs/${job.id}/cancel`)).cancelled).toBe(true);
  expect(await notes(admin, 'race')).toBe(0);
});

test('a failure is told too', async () => {
  const job = await run(clerk, await addAction(admin, "throw new Error('No paper')", { enableAsync: true }));
  expect(await messagesAbout(clerk, job)).toMatchObject([
    { title: `${job.action} has failed`, body: expect.stringContaining('No paper') },
  ]);
});

test('enable logic is asked again when its turn comes', async () => {
  const action = await gated('turn', { enable: "return !(await application.records.count('Note', { text: 'turn' }))" });
  await admin.create('RequestMap', { httpMethod: 'GET', url: '/Note', configAttribute: 'ROLE_CLERK' });
  const job = await underWay(action);
  const { status, body: queued } = await start(clerk, action);
  await admin.create('Customer', { name: 'turn' });

  expect(status).toBe(202);
  expect((await ended(clerk, job)).status).toBe('SUCCESS');
  expect(await ended(clerk, queued)).toMatchObject({
    status: 'FAILED',
    message: expect.stringContaining('is not enabled'),
  });
  expect(await notes(admin, 'turn')).toBe(1);
});
