import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import { afterEach, expect, test, vi } from 'vitest';
import { isRunning } from '../../cli/embedded/process-identity.ts';
import { startTemporal } from '../../cli/embedded/temporal.ts';
import { findTemporalBinary } from '../../cli/embedded/temporal-binary.ts';
import { commandsNaming, keeperOf, serverProcess, shellScript, stoppedAfterTest, temporaryFolder } from './fixtures.ts';

afterEach(() => vi.unstubAllEnvs());

async function withClient<T>(address: string, use: (client: Client) => Promise<T>): Promise<T> {
  const connection = await Connection.connect({ address });
  return use(new Client({ connection })).finally(() => connection.close());
}

const startJob = (address: string) =>
  withClient(address, (client) => client.workflow.start('job', { workflowId: 'job', taskQueue: 'jobs' }));

const jobStatus = (address: string) =>
  withClient(address, async (client) => (await client.workflow.getHandle('job').describe()).status.name);

test('serves the default namespace and its web UI, and keeps workflows across a stop', async () => {
  const folder = temporaryFolder();
  const first = await stoppedAfterTest(startTemporal(folder));
  expect(first.address).toMatch(/^127\.0\.0\.1:\d+$/);
  expect(await (await fetch(first.uiUrl)).text()).toContain('<html');
  await startJob(first.address);
  await first.stop();
  expect(commandsNaming(folder)).toEqual([]);

  const second = await stoppedAfterTest(startTemporal(folder));
  expect(await jobStatus(second.address)).toBe('RUNNING');
});

test.each(['server', 'keeper'])('comes back on the same port when its %s is killed', async (victim) => {
  const folder = temporaryFolder();
  const { address } = await stoppedAfterTest(startTemporal(folder));
  await startJob(address);
  const server = serverProcess(folder, 'temporal');
  process.kill(victim === 'server' ? server.pid : keeperOf(server), 'SIGKILL');
  await expect.poll(() => isRunning(server)).toBe(false);
  await expect.poll(() => jobStatus(address)).toBe('RUNNING');
});

test('starts afresh when its very first start was cut short', async () => {
  const folder = temporaryFolder();
  const binary = await findTemporalBinary();
  const diesEarly = `: > '${folder}/temporal/temporal.db'; exit 1`;
  vi.stubEnv('MILLRACE_TEMPORAL_BIN', shellScript(join(folder, 'dies-early'), diesEarly));
  await expect(startTemporal(folder)).rejects.toThrow('Temporal did not start: it exited with code 1.');

  vi.stubEnv('MILLRACE_TEMPORAL_BIN', binary);
  const { address } = await stoppedAfterTest(startTemporal(folder));
  await startJob(address);
  expect(await jobStatus(address)).toBe('RUNNING');
});

test('tries other ports when one is taken at the last moment', async () => {
  const folder = temporaryFolder();
  const binary = await findTemporalBinary();
  const clashesOnce = `test -e "$0.ran" && exec '${binary}' "$@"
    : > "$0.ran"; echo 'Error: listen tcp: bind: address already in use'; exit 1`;
  vi.stubEnv('MILLRACE_TEMPORAL_BIN', shellScript(join(folder, 'clashes-once'), clashesOnce));
  const { uiUrl } = await stoppedAfterTest(startTemporal(folder));
  expect((await fetch(uiUrl)).status).toBe(200);
});

test('reports a failed start in one line with the cause and the log', async () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'temporal'));
  writeFileSync(join(folder, 'temporal', 'temporal.db'), 'This is no SQLite file. '.repeat(100));
  await expect(startTemporal(folder)).rejects.toThrow(/^Temporal did not start: .*database.*\. See .*temporal\.log$/);
  expect(commandsNaming(folder)).toEqual([]);
});
