import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isRunning } from '../../cli/embedded/process-identity.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import { commandsNaming, keeperOf, query, serverProcess, startHost, startNode, temporaryFolder } from './fixtures.ts';

test('Ctrl-C leaves the servers up until Millrace stops them, and then no process', async () => {
  const folder = withEmptyCluster(temporaryFolder());
  const host = startHost(folder, 'servers');
  await host.nextLine();
  process.kill(-host.pid, 'SIGINT');
  expect(await host.nextLine()).toBe('temporal answered 200');
  expect(await host.ended).toEqual([0, null]);
  expect(commandsNaming(folder)).toEqual([]);
});

test.each([
  ['pid', 1],
  ['process group', -1],
])('the servers end by themselves after kill -9 of the %s', async (_, sign) => {
  const folder = withEmptyCluster(temporaryFolder());
  const host = startHost(folder, 'servers');
  expect(await host.nextLine()).toMatch(/^postgres:/);
  process.kill(sign * host.pid, 'SIGKILL');
  await expect.poll(() => commandsNaming(folder)).toEqual([]);
});

test('the next start ends servers that were left without their keepers, and keeps the data', async () => {
  const folder = withEmptyCluster(temporaryFolder());
  const first = startHost(folder, 'servers');
  await query(String(await first.nextLine()), 'create table kept as select 7 as n');
  const orphans = [serverProcess(folder, 'postgres'), serverProcess(folder, 'temporal')];
  // Frozen first, so that it cannot answer the death of the keepers.
  first.process.kill('SIGSTOP');
  for (const orphan of orphans) process.kill(keeperOf(orphan), 'SIGKILL');
  first.process.kill('SIGKILL');
  await first.ended;
  expect(orphans.map(isRunning)).toEqual([true, true]);

  const second = startHost(folder, 'servers');
  expect(await query(String(await second.nextLine()), 'table kept')).toEqual([{ n: 7 }]);
  expect(orphans.map(isRunning)).toEqual([false, false]);
  second.process.kill('SIGINT');
  await second.ended;
});

test('a test run that is killed takes its servers along', async () => {
  const folder = withEmptyCluster(temporaryFolder());
  const run = startNode([
    '-e',
    `const { startRole } = await import(process.argv[1]);
     await startRole('serve', process.argv[2]);
     console.log('ready');`,
    join(import.meta.dirname, '../support/process.ts'),
    folder,
  ]);
  expect(await run.nextLine()).toBe('ready');
  run.process.kill('SIGKILL');
  await expect.poll(() => commandsNaming(folder)).toEqual([]);
});
