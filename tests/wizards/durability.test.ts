import { Connection, WorkflowClient } from '@temporalio/client';
import { historyToJSON } from '@temporalio/common/lib/proto-utils';
import { afterAll, expect, test } from 'vitest';
import { loadActor } from '../../core/access/actors.ts';
import { transaction, withSession } from '../../core/db/session.ts';
import { jobsToCheck, restingJobsToCheck } from '../../core/jobs/open-jobs.ts';
import { transact } from '../../core/records/tx.ts';
import { advanceRun } from '../../core/wizards/advance-run.ts';
import { startRun } from '../../core/wizards/start-run.ts';
import { submitStep } from '../../core/wizards/steer-run.ts';
import { notes, SHOP, waitFor } from '../actions/actions.ts';
import { readable } from '../replay/histories.ts';
import { core, newTenant, server } from '../support/tenant.ts';
import {
  addWizard,
  back,
  cancel,
  execRecords,
  read,
  refusal,
  settled,
  start,
  submit,
  trySubmit,
  walk,
} from './wizards.ts';

const connection = Connection.lazy({ address: server.temporalAddress });
afterAll(() => connection.close());

const admin = await newTenant(SHOP);
const { tenant } = admin;
const { id: user } = await admin.get('/api/me');
const actor = await withSession(core.pool, tenant, (session) => loadActor(session, user));
const workflowOf = ({ id }) => new WorkflowClient({ connection }).getHandle(`wizard/${tenant.name}/${id}`);
const rowOf = async ({ id }) => (await admin.sql(`select * from _wizard_runs where id = ${id}`))[0];
const jobOf = ({ id }) => `(kind, tenant, job) = ('wizard', ${tenant.id}, ${id})`;
const isDelivered = async (run) =>
  (await admin.sql(`select from millrace.open_jobs where ${jobOf(run)} and pending is null`)).length;

const NOTE = "await application.records.create('Note', { text: formValues.df_text });";
const looping = await addWizard(admin, {
  Add: { fields: { text: 'STRING' }, code: `${NOTE} return { nextStepName: 'Add' };` },
});
const plain = await addWizard(admin, { Add: { fields: { text: 'STRING' }, code: NOTE }, Done: {} });

test.for([
  ['its name', plain, {}],
  ['its revision, in a loop', looping, { revision: 0 }],
])('a step that is submitted many times at once is told by %s, and applied once', async ([text, wizard, more]) => {
  const run = await start(admin, wizard);
  const answers = await Promise.all(Array.from({ length: 6 }, () => trySubmit(admin, run, { text }, more)));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409, 409]);
  expect(refusal(await trySubmit(admin, run, { text }, more))).toEqual([409, 'stale_step']);
  expect([await notes(admin, text), (await execRecords(admin, run)).length]).toEqual([1, 1]);
});

test('a tab that has missed a step and the way back is stale', async () => {
  const tab = await start(admin, plain);
  const { revision } = await submit(admin, tab, { text: 'tab' });
  await back(admin, tab, { revision });
  expect(refusal(await trySubmit(admin, tab, { text: 'tab' }, { revision: tab.revision }))).toEqual([
    409,
    'stale_step',
  ]);
  expect(await notes(admin, 'tab')).toBe(1);
});

test('a step that its request could not hand to Temporal is applied from the outbox', async () => {
  const run = await start(admin, plain);
  await transact(core, actor, (tx) => submitStep(tx, run.id, { stepName: 'Add', formValues: { text: 'outbox' } }));
  expect([(await settled(admin, run)).step.name, await notes(admin, 'outbox')]).toEqual(['Done', 1]);
});

test('four workers on one step apply it once', async () => {
  const run = await start(admin, looping);
  await transact(core, actor, (tx) => submitStep(tx, run.id, { stepName: 'Add', formValues: { text: 'workers' } }));
  await Promise.all([1, 2, 3, 4].map(() => advanceRun(core, tenant, run.id, AbortSignal.timeout(60_000))));
  expect([(await read(admin, run)).revision, await notes(admin, 'workers')]).toEqual([1, 1]);
});

test('a slow step is answered with 202, and cancelling it keeps none of its writes', async () => {
  const wizard = await addWizard(admin, { Slow: { fields: { text: 'STRING' }, code: NOTE + waitFor('go') } });
  const runs = [await start(admin, wizard), await start(admin, wizard)];
  for (const run of runs) {
    const answer = await trySubmit(admin, run, { text: `slow ${run.id}` }, { wait: 0 });
    expect(answer).toMatchObject({ status: 202, body: { status: 'RUNNING', pending: true } });
  }
  expect(refusal(await trySubmit(admin, runs[0]))).toEqual([409, 'step_pending']);
  await cancel(admin, runs[1]);
  await admin.create('Customer', { name: 'go' });
  await Promise.all(runs.map((run) => workflowOf(run).result()));
  const ends = runs.map(async (run) => [(await read(admin, run)).status, await notes(admin, `slow ${run.id}`)]);
  expect(await Promise.all(ends)).toEqual([
    ['COMPLETED', 1],
    ['CANCELLED', 0],
  ]);
});

test('the timer expires an idle run, and purges its passwords', async () => {
  const fields = { phrase: { type: 'STRING', displayComponentType: 'PASSWORD' } };
  const wizard = await addWizard(admin, { Only: { fields } }, { extInfo: { idleSeconds: 1 } });
  const run = await start(admin, wizard, { formValues: { phrase: 'open sesame' } });
  await expect
    .poll(() => rowOf(run))
    .toMatchObject({ status: 'EXPIRED', progress: expect.not.stringContaining('sesame') });
  expect((await read(admin, run)).status).toBe('EXPIRED');
  expect(refusal(await trySubmit(admin, run))).toEqual([409, 'run_ended']);
});

test('a step renews the idle time, and a run whose time is up has expired before its timer fires', async () => {
  const first = await start(admin, plain);
  const run = await submit(admin, first, { text: 'idle' });
  expect(Date.parse(run.expiresAt)).toBeGreaterThan(Date.parse(first.expiresAt));
  await admin.sql(`update _wizard_runs set "expiresAt" = now() where id = ${run.id}`);
  expect((await read(admin, run)).status).toBe('EXPIRED');
  expect((await admin.get('/api/wizard-runs')).items.map(({ id }) => id)).not.toContain(run.id);
});

test('a password reaches logic alone, and no value or message reaches Temporal', async () => {
  const wizard = await addWizard(admin, {
    Ask: { fields: { text: 'STRING', pin: { type: 'STRING', displayComponentType: 'password' } } },
    Use: { code: 'log(formValues); return { message: convertedValues.pin.length + " hush " + formValues.df_pin }' },
  });
  const second = await walk(admin, wizard, { text: 'hush', pin: 'sesame"1' });
  expect(refusal(await trySubmit(admin, second, { pin: 'sesame"1' }))).toEqual([422, 'df_pin not_on_step']);
  const first = await back(admin, second);
  const last = await submit(admin, await submit(admin, first, first.formValues));
  expect(last).toMatchObject({ status: 'COMPLETED', message: '8 hush ********' });
  expect(JSON.stringify([first, second, last, await execRecords(admin, last), await rowOf(last)])).not.toContain(
    'sesame',
  );

  await workflowOf(last).result();
  const history = JSON.parse(historyToJSON(await workflowOf(last).fetchHistory()));
  expect(history.events.some((event) => event.workflowExecutionUpdateCompletedEventAttributes)).toBe(true);
  expect(readable(history)).toContain(tenant.name);
  expect(readable(history)).not.toMatch(/hush|sesame/);
});

test('a step starts the workflow that Temporal has lost', async () => {
  const id = await transact(core, actor, async (tx) => {
    const id = await startRun(tx, { wizard: plain.name, query: {}, formValues: {} });
    await tx.client.query(`update millrace.open_jobs set pending = null where ${jobOf({ id })}`);
    return id;
  });
  expect((await submit(admin, await read(admin, { id }), { text: 'lost' })).step.name).toBe('Done');
});

test.for([
  ['the sweep', (run) => admin.sql(`update millrace.open_jobs set "checkedAt" = 'epoch' where ${jobOf(run)}`)],
  ['the next step', (run) => trySubmit(admin, run, { text: 'terminated' })],
])('a run whose workflow was terminated is cancelled when %s finds that', async ([, find]) => {
  const run = await start(admin, plain);
  await expect.poll(() => isDelivered(run)).toBe(1);
  await workflowOf(run).terminate();
  await find(run);
  await expect
    .poll(() => read(admin, run))
    .toMatchObject({ status: 'CANCELLED', message: expect.stringContaining('TERMINATED') });
  expect(await notes(admin, 'terminated')).toBe(0);
});

test('the sweep takes waiting runs a few at a time, and ever more rarely', async () => {
  await transaction(core.pool, tenant, async (session) => {
    // The server's own sweep never sees these rows, which are gone before the commit.
    const made = `kind = 'wizard' and tenant = ${tenant.id} and job > 1000000`;
    await session.client.query(`
      insert into millrace.open_jobs (kind, tenant, job, "checkedAt", "restSeconds")
      select 'wizard', ${tenant.id}, 1000000 + n, timestamptz '1960-01-01' + make_interval(secs => n), 300 * n
      from generate_series(1, 5000) n`);
    expect(await jobsToCheck(session, 20 * 365 * 86_400)).toEqual([]);
    expect(await restingJobsToCheck(session, 10)).toHaveLength(20);
    const { rows } = await session.client.query(`
      select extract(epoch from "checkedAt" - now())::int as rest from millrace.open_jobs
      where ${made} and "checkedAt" > now() order by job`);
    expect(rows.map(({ rest }) => rest)).toEqual([610, 1210, 1810, 2410, 3010, ...Array(15).fill(3600)]);
    await session.client.query(`delete from millrace.open_jobs where ${made}`);
  });
});
