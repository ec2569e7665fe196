import { rmSync } from 'node:fs';
import { Connection } from '@temporalio/client';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Client, outcomes } from '../support/client.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import { manyRows } from '../support/models.ts';
import { ADMIN_PASSWORD, scratchFolder, startRole } from '../support/process.ts';

const ROWS = 40_000;
// No key, so nothing but the cursor keeps a row from going in twice.
const FILE = manyRows('number,amount', ROWS, (n) => `${n},${n % 100 === 0 ? 'bad' : n}`);
const EXPECTED = { created: ROWS * 0.99, failed: ROWS * 0.01 };

const dataDir = withEmptyCluster(scratchFolder());
const running = {};

async function start() {
  running.server = await startRole('serve', dataDir, { env: { MILLRACE_BATCH_ROWS: '200' } });
  running.admin = await Client.logIn(running.server.url, { username: 'admin', password: ADMIN_PASSWORD });
}

async function underWay(model) {
  await running.admin.define({ [model]: { number: 'INTEGER', amount: 'LONG' } });
  const job = await running.admin.submit(model, FILE);
  await passes(job, 0.05);
  return job;
}

async function passes({ id }, progress) {
  await expect
    .poll(async () => (await running.admin.get(`/api/imports/${id}`)).progress, { interval: 10 })
    .toBeGreaterThan(progress);
}

async function stored(model) {
  const client = await new pg.Client(running.server.databaseUrl).connect();
  const { rows } = await client.query(
    `select count(*)::int, count(distinct number)::int as numbers from tenant_default."${model}"`,
  );
  await client.end();
  return rows[0];
}

beforeAll(start);
afterAll(async () => {
  await running.server.stop();
  rmSync(dataDir, { recursive: true, force: true });
});

test.for(['SIGKILL', 'SIGINT'])(
  '%s in the middle of an import, and a restart, end with every row applied once',
  async (signal) => {
    const job = await underWay(signal);
    expect((await running.server.stop(signal)).code).toBe(signal === 'SIGKILL' ? null : 0);
    await start();
    const restartedAt = Date.now();
    const ended = await running.admin.ended(job);

    expect(Date.parse(ended.finishedAt)).toBeGreaterThan(restartedAt);
    expect(outcomes(ended)).toEqual(EXPECTED);
    expect(await stored(signal)).toEqual({ count: EXPECTED.created, numbers: EXPECTED.created });
    expect(await running.admin.rows(ended, 'failed')).toHaveLength(EXPECTED.failed);
  },
);

test('an import whose workflow is terminated ends with a true account', async () => {
  const job = await underWay('Terminated');
  await running.admin.post(`/api/imports/${job.id}/pause`);
  const temporal = await Connection.connect({ address: running.server.temporalAddress });
  const workflowExecution = { workflowId: `import/default/${job.id}` };
  await expect
    .poll(async () => {
      const { history } = await temporal.workflowService.getWorkflowExecutionHistory({
        namespace: 'default',
        execution: workflowExecution,
      });
      return history.events.some((event) => event.workflowExecutionSignaledEventAttributes);
    })
    .toBe(true);
  await temporal.workflowService.terminateWorkflowExecution({ namespace: 'default', workflowExecution });
  await temporal.close();

  const ended = await running.admin.ended(job);
  expect(ended).toMatchObject({ status: 'CANCELLED', error: expect.stringContaining('TERMINATED') });
  expect((await stored('Terminated')).count).toBe(ended.counts.created);
});
