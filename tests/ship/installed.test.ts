import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Connection, WorkflowClient } from '@temporalio/client';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ended } from '../actions/actions.ts';
import { query } from '../embedded/fixtures.ts';
import { deliveries } from '../integrations/integrations.ts';
import { lacksRedis } from '../notifications/servers.ts';
import { Client, outcomes } from '../support/client.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import { ADMIN_PASSWORD, scratchFolder, startRole, writeFiles } from '../support/process.ts';
import { until } from '../support/until.ts';
import { read, settled, start, submit, walk } from '../wizards/wizards.ts';
import { EXAMPLE } from './compose-file.ts';
import { postgresTool, postgresTools } from './postgres-tools.ts';
import { pathWith, succeed } from './programs.ts';
import { expectJobsToEnd, SETTINGS, startJobs } from './running-jobs.ts';
import { Stack } from './stack.ts';
import { installTarball, packagesIn, RUNTIME_PACKAGES } from './tarball.ts';

// An install takes long, so all these tests share one. Within a group they run in order.
const folder = scratchFolder();
const installed = join(folder, 'node_modules/millrace');
const commands = join(folder, 'node_modules/.bin');
const logIn = (url, password = ADMIN_PASSWORD) => Client.logIn(url, { username: 'admin', password });
const lacksTools = !postgresTools && !process.env.CI;
let packed: string[];

beforeAll(async () => {
  // Where root has no user namespaces, PostgreSQL runs as another user, who must get through.
  chmodSync(folder, 0o711);
  packed = await installTarball(folder);
}, 600_000);
afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));

describe('the tarball', () => {
  test('holds the build, the docs, the demo and the licences, and no sources', () => {
    const top = new Set(packed.map((path) => path.split('/')[0]));
    expect([...top].sort().join(' ')).toBe('LICENSE README.md bin dist docs package.json seeds types');
    expect(packed).toContain('seeds/development/demo/logic/price-line.js');
    expect(packed.filter((path) => /(\.map|(?<!\.d)\.tsx?)$/.test(path))).toEqual([]);
    for (const [bundle, library] of Object.entries({ server: 'express', console: 'react', workflows: 'long' })) {
      const notices = readFileSync(join(installed, `dist/licenses/${bundle}.txt`), 'utf8');
      expect(notices).toMatch(new RegExp(`^${library} [\\d.]+ \\(.+\\)\\n\\n.*Licen[cs]e`, 'm'));
    }
  });

  test('pins its dependencies, and brings none that is for development', () => {
    const { 'node_modules/millrace': own, ...others } = packagesIn(join(folder, 'node_modules/.package-lock.json'));
    for (const [name, wanted] of Object.entries(own.dependencies))
      expect(wanted, name).toBe(RUNTIME_PACKAGES[`node_modules/${name}`].version);
    expect(Object.keys(others).filter((path) => others[path].version !== RUNTIME_PACKAGES[path]?.version)).toEqual([]);
  });
});

describe('with the embedded servers', () => {
  const options = { cwd: folder, program: [join(commands, 'millrace')], env: { PATH: pathWith(), ...SETTINGS } };
  let server: Awaited<ReturnType<typeof startRole>>;
  afterAll(() => server?.stop());

  test('serve has the console', async () => {
    server = await startRole('serve', withEmptyCluster(join(folder, '.millrace')), options);
    const admin = await logIn(server.url);
    const assets = (await admin.get('/')).match(/\/assets\/[^"]+/g);
    expect(assets.join()).toContain('.js');
    for (const asset of assets) await admin.get(asset);
  });

  test('import goes through the running server', async () => {
    writeFiles(folder, { 'Role.csv': 'authority(*)\nROLE_IMPORTED\n' });
    const output = await succeed([...options.program, 'import', 'Role.csv', '--json'], options);
    expect(outcomes(JSON.parse(output))).toEqual({ created: 1 });
  });

  test.skipIf(lacksTools)(
    'a base backup of the running server is a data folder whose jobs go on, with an empty Temporal',
    async () => {
      const jobs = await startJobs(await logIn(server.url), server.databaseUrl);
      const backup = join(folder, 'backup');
      mkdirSync(backup, { mode: 0o700 });
      const flags = ['--checkpoint=fast', '--no-sync', '--no-manifest', `--pgdata=${backup}/postgres`];
      await postgresTool('pg_basebackup', `--dbname=${server.databaseUrl}`, ...flags);
      cpSync(join(server.dataDir, 'postgres.password'), join(backup, 'postgres.password'));
      await jobs.release();
      await server.stop();

      jobs.receiver.answer = () => 200;
      server = await startRole('serve', backup, options);
      await expectJobsToEnd(await logIn(server.url), jobs).finally(jobs.receiver.stop);
    },
    300_000,
  );
});

describe.skipIf(lacksTools || (lacksRedis && !process.env.CI))('docker-compose.yml as plain processes', () => {
  const home = join(folder, 'stack');
  const dump = join(folder, 'millrace.dump');
  const variables = {
    ...EXAMPLE,
    POSTGRES_PASSWORD: 'forPostgres',
    TEMPORAL_POSTGRES_PASSWORD: 'forTemporal',
    REDIS_PASSWORD: 'forRedis',
    MILLRACE_ADMIN_PASSWORD: 'forTheFirstAdmin',
    MILLRACE_ENV: 'production',
    SEEDS: join(home, 'tenants'),
  };
  const stack = new Stack({ folder: home, commands, variables, settings: SETTINGS });
  let admin: Client;
  let jobs: Awaited<ReturnType<typeof startJobs>>;

  beforeAll(async () => {
    writeFiles(variables.SEEDS, {
      'production/Organization.csv': 'name,tenant\nAcme,acme\n',
      'production/acme/Role.csv': 'authority(*)\nROLE_SEEDED\n',
    });
    await stack.up();
    admin = await logIn(stack.url, variables.MILLRACE_ADMIN_PASSWORD);
  });

  afterAll(async () => {
    await jobs?.release();
    jobs?.receiver.stop();
    await stack.down();
  });

  /** The steps of docs/deploying.md. The admin's token is in the dump. */
  async function restore() {
    const endings = await stack.stop('api', 'worker');
    expect(new Set(endings.map(({ code }) => code))).toEqual(new Set([0]));
    await stack.stop('redis');
    await stack.exec('postgres', 'dropdb', '--force', 'millrace');
    await stack.exec('postgres', 'createdb', 'millrace');
    await stack.exec('postgres', 'pg_restore', '--single-transaction', '--no-owner', '--dbname=millrace', dump);
    jobs.receiver.answer = () => 200;
    await stack.startMillrace(1);
    admin = new Client(stack.url, admin.token);
  }

  test('two workers load the seeds, and keep their queues in Redis', async () => {
    expect(stack.workerUrls).toHaveLength(2);
    expect(await admin.by('Role', 'authority')).toHaveProperty('ROLE_SEEDED');
    const keys = () => stack.exec('redis', 'redis-cli', '-p', String(stack.ports.redis), 'keys', '*');
    await expect.poll(keys, { interval: 500 }).toContain('millrace-clean-up');
  });

  test('after a restore, jobs go on although Temporal has seen more of them', async () => {
    jobs = await startJobs(admin, stack.databaseUrl);
    const [lost, doomed] = [await start(admin, jobs.wizard), await start(admin, jobs.wizard)];
    await until('Temporal has heard of all jobs', async () => {
      return (await query(stack.databaseUrl, 'select from millrace.open_jobs where pending is not null')).length === 0;
    });
    await stack.exec('postgres', 'pg_dump', '--format=custom', `--file=${dump}`, 'millrace');

    // Some workflows complete.
    const pausing = admin.post(`/api/imports/${jobs.imports.Crate.id}/pause`);
    await until('the pause waits for its batch', async () => (await jobs.waiting()) === 5);
    await jobs.release();
    await Promise.all([admin.ended(jobs.imports.Sack), ended(admin, jobs.run)]);
    await submit(admin, await submit(admin, jobs.between, {}), {});
    // Three sleep: until the next step, until a resume, and for the hour until the next attempt.
    await settled(admin, jobs.inside);
    expect((await pausing).status).toBe('PAUSED');
    await until('the delivery has failed', async () => (await deliveries(admin, jobs.integration))[0].attempts === 1);
    // One is terminated, under an id that will be given out again.
    const connection = Connection.lazy({ address: stack.temporal.address });
    onTestFinished(() => connection.close());
    const workflows = new WorkflowClient({ connection, namespace: 'millrace' });
    const workflowOf = ({ id }) => workflows.getHandle(`wizard/acme/${id}`);
    const terminated = await walk(admin, jobs.wizard, { who: 'terminated' });
    await workflowOf(terminated).terminate();
    // And two fail, because their data is gone.
    const [{ schema }] = await query(stack.databaseUrl, 'select schema from millrace.tenants');
    await query(stack.databaseUrl, `delete from millrace.open_jobs; truncate ${schema}._wizard_runs cascade`);
    for (const run of [lost, doomed]) {
      await workflowOf(run).signal('resume');
      await expect(workflowOf(run).result()).rejects.toThrow('failed');
    }

    // One of those fails on its second try too.
    await workflows.start('wizardWorkflow', {
      workflowId: workflowOf(doomed).workflowId,
      taskQueue: 'millrace',
      args: [{ tenant: 'acme', id: doomed.id }],
      memo: { isSecondTry: true },
    });
    await expect(workflowOf(doomed).result()).rejects.toThrow('failed');

    await restore();
    await expectJobsToEnd(admin, jobs);
    const heir = await walk(admin, jobs.wizard, { who: 'heir' }, {}, {});
    expect(heir).toMatchObject({ id: terminated.id, status: 'COMPLETED' });
    expect((await submit(admin, lost, { who: 'lost' })).step.name).toBe('Second');
    expect((await workflowOf(lost).describe()).memo).toEqual({ isSecondTry: true });
    await expect.poll(() => read(admin, doomed), { interval: 500 }).toMatchObject({ status: 'CANCELLED' });
  }, 300_000);
});
