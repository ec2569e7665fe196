import { expect, test } from 'vitest';
import { startPostgres } from '../../cli/embedded/postgres.ts';
import { startTemporal } from '../../cli/embedded/temporal.ts';
import { stoppedAfterTest, temporaryFolder } from '../embedded/fixtures.ts';
import { failingParts, metricsOf } from '../observe/reading.ts';
import { Client, modelFiles, outcomes } from '../support/client.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import { ADMIN_PASSWORD, startRole, writeFiles } from '../support/process.ts';

// On servers of its own, because the shared server's worker would do the work.
test('an import that api accepts waits for a separate worker, which needs nothing from its disk', async () => {
  const cwd = temporaryFolder();
  const backends = withEmptyCluster(temporaryFolder());
  const [postgres, temporal] = await Promise.all([
    stoppedAfterTest(startPostgres(backends)),
    stoppedAfterTest(startTemporal(backends)),
  ]);
  const env = {
    DATABASE_URL: postgres.url,
    TEMPORAL_ADDRESS: temporal.address,
    MILLRACE_TEMPORAL_UI_URL: 'https://ui.example/temporal/',
  };
  const start = (role, options) => stoppedAfterTest(startRole(role, temporaryFolder(), { env, ...options }));
  const models = Object.entries(modelFiles({ Item: { code: 'STRING' } }));
  writeFiles(cwd, {
    'seeds/development/Organization.csv': 'name,tenant\nShop,shop',
    ...Object.fromEntries(models.map(([name, text]) => [`seeds/development/shop/${name}`, text])),
  });

  const [api, seeding] = await Promise.all([start('api'), start('worker', { cwd, args: ['--seeds', 'seeds'] })]);
  expect((await seeding.stop()).code).toBe(0);
  const admin = await Client.logIn(api.url, { username: 'admin', password: ADMIN_PASSWORD });
  const job = await admin.submit('Item', 'code(*)\nA\nB');
  expect((await admin.get(`/api/imports/${job.id}`)).status).toBe('NOT_START');

  expect(job.history).toBe(`https://ui.example/temporal/namespaces/default/workflows/import%2Fshop%2F${job.id}`);

  const worker = await start('worker', { env: { ...env, MILLRACE_WORKER_PORT: '0' } });
  expect([seeding.url, await failingParts(worker)]).toEqual([undefined, []]);
  expect(await metricsOf(worker)).toMatchObject({ millrace_database_up: 1 });
  expect(outcomes(await admin.ended(job))).toEqual({ created: 2 });
  expect((await api.stop()).code).toBe(0);
});
