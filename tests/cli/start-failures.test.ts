import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePorts } from '../../cli/embedded/free-ports.ts';
import { startPostgres } from '../../cli/embedded/postgres.ts';
import { commandsNaming, temporaryFolder } from '../embedded/fixtures.ts';
import { millrace, ROOT, writeFiles } from '../support/process.ts';
import { server } from '../support/tenant.ts';

/** The one line that a failed start prints. Both servers are named, so none has to start. */
async function failure(args, env = {}) {
  const cwd = temporaryFolder();
  const { code, stdout, stderr } = await millrace([...args, '--data-dir', join(cwd, 'data')], {
    cwd,
    env: { PORT: '0', DATABASE_URL: server.databaseUrl, TEMPORAL_ADDRESS: server.temporalAddress, ...env },
  });
  expect({ code, stdout, stderr }).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(/^millrace: .+\n$/) });
  expect(commandsNaming(cwd)).toEqual([]);
  return stderr;
}

test('a busy port is named', async () => {
  const { port } = new URL(server.url);
  expect(await failure(['serve', '--port', port])).toContain(`Port ${port} on 127.0.0.1 is in use.`);
});

test('an unreachable DATABASE_URL is named, without its password', async () => {
  const { closed } = await freePorts(['closed']);
  const line = await failure(['serve'], { DATABASE_URL: `postgres://user:hush@127.0.0.1:${closed}/millrace` });
  expect(line).toMatch(new RegExp(`Cannot reach PostgreSQL: .*${closed}.*Check DATABASE_URL`));
  expect(line).not.toContain('hush');
});

test('an unreachable TEMPORAL_ADDRESS is named', async () => {
  const { closed } = await freePorts(['closed']);
  const line = await failure(['serve'], { TEMPORAL_ADDRESS: `127.0.0.1:${closed}` });
  expect(line).toMatch(new RegExp(`Temporal at 127.0.0.1:${closed}.*Check TEMPORAL_ADDRESS`));
});

test('a single role says which settings it needs', async () => {
  const line = await failure(['api'], { DATABASE_URL: '', TEMPORAL_ADDRESS: '' });
  expect(line).toContain('millrace api needs DATABASE_URL and TEMPORAL_ADDRESS.');
});

test('seed names the tenant list that it cannot find', async () => {
  expect(await failure(['seed', 'nowhere'])).toContain('There is no nowhere/development/Organization.csv');
});

test.for([
  ['MILLRACE_WORKER_PORT', 'high'],
  ['MILLRACE_TEMPORAL_UI_URL', 'localhost:8233'],
])('a malformed %s is named', async ([name, value]) => {
  const servers = { DATABASE_URL: server.databaseUrl, TEMPORAL_ADDRESS: server.temporalAddress };
  const role = name.includes('WORKER') ? 'worker' : 'api';
  expect(await failure([role, '--port', '0'], { ...servers, [name]: value })).toContain(`${name} must`);
});

test('status makes no data folder, and a folder that has lost its database gets no empty one', async () => {
  expect(await failure(['status', '1'], { DATABASE_URL: '' })).toContain('There is no data folder');
  const dataDir = temporaryFolder();
  writeFiles(dataDir, { 'postgres.password': 'kept' });
  await expect(startPostgres(dataDir)).rejects.toThrow('postgres is missing');
});

test('--version prints that of the package', async () => {
  expect((await millrace(['--version'])).stdout).toBe(
    `${JSON.parse(readFileSync(join(ROOT, 'package.json'))).version}\n`,
  );
});
