import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addAction, addLogic, ended, messagesAbout, notes, SHOP, start, waitFor } from '../actions/actions.ts';
import { isRunning } from '../actions/processes.ts';
import { Client } from '../support/client.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import { ADMIN_PASSWORD, scratchFolder, startRole } from '../support/process.ts';
import { until } from '../support/until.ts';
import { addWizard, execRecords, read, settled, submit, trySubmit, walk } from '../wizards/wizards.ts';

// Every kind of run is under way when the server is killed, so that they share one crash.
const folder = scratchFolder();
const dataDir = withEmptyCluster(join(folder, 'data'));
const runs = {};
let server: Awaited<ReturnType<typeof startRole>>;
let admin: Client;

async function startServer() {
  server = await startRole('serve', dataDir, { env: { MILLRACE_COMMANDS: 'sh' } });
  admin = await Client.logIn(server.url, { username: 'admin', password: ADMIN_PASSWORD });
}

const writing = (text) =>
  `await application.records.create('Note', { text: '${text}' }); log('written'); ${waitFor('go')}`;
const linesOf = (name) => readFileSync(join(folder, name), 'utf8').split('\n').slice(0, -1);

function commandLogic(name, rest, more) {
  writeFileSync(join(folder, name), '');
  return addLogic(admin, `sh -c 'echo $$ >> "$0"; ${rest}' '${join(folder, name)}'`, { engine: 'OS_COMMAND', ...more });
}

beforeAll(async () => {
  await startServer();
  await admin.define(SHOP);
  const logics = {
    script: writing('script'),
    sync: writing('sync'),
    command: await commandLogic('command', 'sleep 100'),
    post: await commandLogic('post', 'printf done', {
      postLogic: await addLogic(admin, `${writing('post')} return stdout`),
    }),
  };
  const note = (text) => `await application.records.create('Note', { text: '${text} ' + convertedValues.who });`;
  const wizard = await addWizard(admin, {
    First: { fields: { who: 'STRING' }, code: note('first') },
    Second: { code: `${note('second')} ${waitFor('go')}` },
  });
  runs.between = await walk(admin, wizard, { who: 'between' });
  runs.inside = await walk(admin, wizard, { who: 'inside' });
  await trySubmit(admin, runs.inside, {}, { wait: 0 });
  for (const [name, logic] of Object.entries(logics)) {
    start(admin, await addAction(admin, logic, { name, enableAsync: name !== 'sync' })).catch(() => {});
  }
  const latest = async () => {
    for (const run of (await admin.get('/api/action-runs')).items) runs[run.action] = run;
    return [runs.script?.execLog, runs.sync?.execLog, runs.post?.execLog, linesOf('command').length];
  };
  await until('all are under way', async () => (await latest()).join() === 'written,written,written,1');
  await server.stop('SIGKILL');
  await startServer();
  await admin.create('Customer', { name: 'go' });
});

afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true, force: true });
});

async function accountOf(name) {
  const { status, message, execResult } = await ended(admin, runs[name]);
  return {
    status,
    message,
    execResult,
    writes: await notes(admin, name),
    messages: (await messagesAbout(admin, runs[name])).length,
  };
}

test('an async script writes once, and tells once', async () => {
  expect(await accountOf('script')).toMatchObject({ status: 'SUCCESS', writes: 1, messages: 1 });
});

test('a sync script ends as cut off, with nothing written', async () => {
  expect(await accountOf('sync')).toMatchObject({
    status: 'FAILED',
    message: expect.stringContaining('cut off'),
    writes: 0,
    messages: 0,
  });
});

test('a command dies with the server, is reported as cut off, and is not started again', async () => {
  expect(await accountOf('command')).toMatchObject({
    status: 'FAILED',
    message: expect.stringContaining('cut off'),
    messages: 1,
  });
  expect(linesOf('command').map(Number).map(isRunning)).toEqual([false]);
});

test('a command that had ended goes on with its post-logic alone', async () => {
  expect(await accountOf('post')).toMatchObject({ status: 'SUCCESS', execResult: 'done', writes: 1, messages: 1 });
  expect(linesOf('post')).toHaveLength(1);
});

test('a wizard goes on from its step, with its values, and a repeat of the step before does nothing', async () => {
  const { between } = runs;
  // The embedded UI has a new port.
  expect(await read(admin, between)).toEqual({ ...between, history: expect.any(String) });
  expect((await trySubmit(admin, between, { who: 'between' }, { stepName: 'First' })).status).toBe(409);
  expect((await submit(admin, between, {})).status).toBe('COMPLETED');
  expect([await notes(admin, 'first between'), await notes(admin, 'second between')]).toEqual([1, 1]);
});

test('a step that was submitted before the crash is applied once', async () => {
  expect((await settled(admin, runs.inside)).status).toBe('COMPLETED');
  expect([await notes(admin, 'first inside'), await notes(admin, 'second inside')]).toEqual([1, 1]);
  expect((await execRecords(admin, runs.inside)).map(({ step }) => step)).toEqual(['First', 'Second']);
});
