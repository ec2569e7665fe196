import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { CommandError } from '../../cli/command-error.ts';
import { startPostgres } from '../../cli/embedded/postgres.ts';
import { identify, isRunning } from '../../cli/embedded/process-identity.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import {
  commandsNaming,
  query,
  serverProcess,
  shellScript,
  startNode,
  stoppedAfterTest,
  temporaryFolder,
} from './fixtures.ts';

afterEach(() => vi.unstubAllEnvs());

test('serves a private, durable Unicode database and keeps it across a stop', async () => {
  const folder = temporaryFolder();
  const first = await stoppedAfterTest(startPostgres(folder));
  const facts = await query(
    first.url,
    `select current_database() as database, lower('ÄΩЖ') as folded, current_setting('server_encoding') as encoding,
       current_setting('listen_addresses') as host, current_setting('unix_socket_directories') as sockets,
       current_setting('max_connections') as connections, current_setting('fsync') as fsync,
       current_setting('synchronous_commit') as commit`,
  );
  expect(facts).toEqual([
    {
      database: 'millrace',
      folded: 'äωж',
      encoding: 'UTF8',
      host: '127.0.0.1',
      sockets: '',
      connections: '200',
      fsync: 'on',
      commit: 'on',
    },
  ]);
  expect(statSync(join(folder, 'postgres.password')).mode & 0o777).toBe(0o600);
  await expect(query(first.url.replace('@', 'x@'), 'select')).rejects.toThrow('password authentication failed');

  await query(first.url, 'create table kept as select 7 as n');
  await first.stop();
  expect(commandsNaming(folder)).toEqual([]);
  const second = await stoppedAfterTest(startPostgres(folder));
  expect(await query(second.url, 'table kept')).toEqual([{ n: 7 }]);
});

test('comes back on the same port after a crash that leaves a busy backend behind', async () => {
  const folder = withEmptyCluster(temporaryFolder());
  const { url } = await stoppedAfterTest(startPostgres(folder));
  await query(url, 'create table kept as select 7 as n');
  const busy = query(url, 'do $$ begin loop end loop; end $$').catch(() => 'ended');
  await expect.poll(() => query(url, `select from pg_stat_activity where query like 'do %'`)).toHaveLength(1);

  process.kill(serverProcess(folder, 'postgres').pid, 'SIGKILL');
  expect(await busy).toBe('ended');
  await expect.poll(() => query(url, 'table kept')).toEqual([{ n: 7 }]);
});

test('spares a stranger that has the pid of an earlier run', async () => {
  const folder = withEmptyCluster(temporaryFolder());
  const first = await stoppedAfterTest(startPostgres(folder));
  const pidFile = join(folder, 'postgres', 'postmaster.pid');
  const [oldPidFile, oldProcess] = [readFileSync(pidFile, 'utf8'), serverProcess(folder, 'postgres')];
  await first.stop();
  const { pid } = startNode(['-e', 'setInterval(() => {}, 1000)']);
  const stranger = identify(pid);
  writeFileSync(pidFile, oldPidFile.replace(/^\d+/, String(pid)));
  writeFileSync(join(folder, 'postgres.process'), JSON.stringify({ ...oldProcess, pid }));

  const { url } = await stoppedAfterTest(startPostgres(folder));
  expect(await query(url, 'select 1 as n')).toEqual([{ n: 1 }]);
  expect(stranger && isRunning(stranger)).toBe(true);
});

test('does an interrupted initdb again', async () => {
  const folder = temporaryFolder();
  const interrupted = startPostgres(folder).catch((error) => error);
  await expect.poll(() => existsSync(join(folder, 'postgres.new/cluster/PG_VERSION')), { interval: 5 }).toBe(true);
  process.kill(serverProcess(folder, 'postgres').pid, 'SIGKILL');
  expect(await interrupted).toBeInstanceOf(CommandError);

  const { url } = await stoppedAfterTest(startPostgres(folder));
  expect(await query(url, 'select 1 as n')).toEqual([{ n: 1 }]);
});

test('reports a failed start in one line with the cause and the log', async () => {
  const folder = withEmptyCluster(temporaryFolder());
  appendFileSync(join(folder, 'postgres', 'postgresql.conf'), 'no_such_setting = 1\n');
  await expect(startPostgres(folder)).rejects.toThrow(
    /^PostgreSQL did not start: configuration file .* contains errors\. See .*postgres\.log$/,
  );
  expect(commandsNaming(folder)).toEqual([]);
});

test('without user namespaces, root is told which folder is in the way and other users notice nothing', async () => {
  const folder = temporaryFolder();
  shellScript(join(folder, 'unshare'), 'exit 1');
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
  const outcome = await stoppedAfterTest(startPostgres(join(folder, 'data'))).then(
    () => 'started',
    (error: Error) => error.message,
  );
  expect(outcome).toMatch(process.getuid?.() === 0 ? /^PostgreSQL cannot run as root, .* cannot enter \// : 'started');
});
