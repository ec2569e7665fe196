import { expect } from 'vitest';
import { addAction, ended, messagesAbout, notes, start } from '../actions/actions.ts';
import { addOutgoing, drained } from '../integrations/integrations.ts';
import { startReceiver } from '../integrations/receiver.ts';
import { outcomes } from '../support/client.ts';
import { manyRows } from '../support/models.ts';
import { until } from '../support/until.ts';
import { addWizard, read, settled, submit, trySubmit, walk } from '../wizards/wizards.ts';
import { holdKeys } from './held-keys.ts';

const ROWS = 50;
const ROWS_AT_BACKUP = 20;
const KEY = { type: 'STRING', unique: true };
const MODELS = { Sack: { text: KEY }, Crate: { text: KEY }, Note: { text: KEY }, Parcel: { text: 'STRING' } };

/** Small batches, and the patience to wait for a backup. */
export const SETTINGS = {
  MILLRACE_BATCH_ROWS: '10',
  MILLRACE_EGRESS_ALLOW: '127.0.0.1',
  MILLRACE_ACTION_SECONDS: '120',
  MILLRACE_HTTP_SECONDS: '120',
};

/** Starts a job of each kind, and returns while all are held in the middle. */
export async function startJobs(admin, databaseUrl) {
  await admin.define(MODELS);
  const answer = Promise.withResolvers();
  const receiver = await startReceiver(() => answer.promise);
  const extInfo = JSON.stringify({ retrySeconds: [3600] });
  const integration = await addOutgoing(admin, 'Parcel', { url: receiver.url, extInfo });
  const note = (text) => `await application.records.create('Note', { text: ${text} });`;
  const action = await addAction(admin, note("'action'"), { model: 'Sack', enableAsync: true });
  const wizard = await addWizard(admin, {
    First: { fields: { who: 'STRING' }, code: note("'first ' + convertedValues.who") },
    Second: { code: note("'second ' + convertedValues.who") },
    Third: {},
  });
  const between = await walk(admin, wizard, { who: 'between' });
  const inside = await walk(admin, wizard, { who: 'inside' });

  const keys = await holdKeys(databaseUrl, [
    `insert into "Sack" (text) values ('${ROWS_AT_BACKUP + 1}')`,
    `insert into "Crate" (text) values ('${ROWS_AT_BACKUP + 1}')`,
    `insert into "Note" (text) values ('action'), ('second inside')`,
  ]);
  const file = manyRows('text(*)', ROWS, String);
  const imports = { Sack: await admin.submit('Sack', file), Crate: await admin.submit('Crate', file) };
  const run = (await start(admin, action)).body;
  await trySubmit(admin, inside, {}, { wait: 0 });
  await admin.create('Parcel', { text: 'undelivered' });
  await until('all jobs are held', async () => (await keys.waiting()) === 4 && receiver.requests.length === 1);
  expect([await admin.count('Sack'), await admin.count('Crate')]).toEqual([ROWS_AT_BACKUP, ROWS_AT_BACKUP]);

  async function release() {
    answer.resolve(503);
    await keys.release();
  }
  return { imports, run, wizard, between, inside, integration, receiver, waiting: keys.waiting, release };
}

/** Each job that was held goes on from where the backup saw it, and leaves its writes once. */
export async function expectJobsToEnd(admin, { imports, run, between, inside, integration, receiver }) {
  for (const [model, { id }] of Object.entries(imports)) {
    const job = await until(`the import of ${model} ends`, async () => {
      const job = await admin.get(`/api/imports/${id}?wait=5`);
      return job.finishedAt && job;
    });
    expect([job.status, outcomes(job), await admin.count(model)]).toEqual(['SUCCESS', { created: ROWS }, ROWS]);
  }

  expect((await ended(admin, run)).status).toBe('SUCCESS');
  expect(await messagesAbout(admin, run)).toHaveLength(1);

  const { step, formValues } = between;
  expect(await read(admin, between)).toMatchObject({ status: 'RUNNING', step, formValues });
  expect((await submit(admin, await submit(admin, between, {}), {})).status).toBe('COMPLETED');
  expect((await settled(admin, inside)).step.name).toBe('Third');
  for (const text of ['action', 'first between', 'second between', 'first inside', 'second inside'])
    expect(await notes(admin, text), text).toBe(1);

  expect(await drained(admin, integration)).toMatchObject({ delivered: 1 });
  const [first, last] = [receiver.requests[0], receiver.requests.at(-1)];
  expect([last.status, last.headers['webhook-id']]).toEqual([200, first.headers['webhook-id']]);
}
