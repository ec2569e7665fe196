import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { MAX_DEPTH, Sandbox } from '../../core/sandbox/sandbox.ts';
import { ROOT } from '../support/process.ts';

function newSandbox(sandboxes) {
  const sandbox = new Sandbox({ sandboxes, scriptMegabytes: 64 });
  onTestFinished(() => sandbox.close());
  /** `application.call()` is served by `call`. */
  const run = async (code, call, more) => {
    const request = { tenant: 1, code, runs: [{}], shared: {}, milliseconds: 60_000, ...more };
    return (await sandbox.run({ ...request, host: { methods: ['call'], call } }))[0];
  };
  return { sandbox, run };
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test('processes start when needed, and requests beyond the limit wait their turn', async () => {
  const { sandbox, run } = newSandbox(2);
  expect(sandbox.processIds).toEqual([]);
  const results = await Promise.all([1, 2, 3, 4, 5].map((n) => run(`return ${n}`)));
  expect(results.map(({ value }) => value)).toEqual([1, 2, 3, 4, 5]);
  const pids = sandbox.processIds;
  expect(pids).toHaveLength(2);
  sandbox.close();
  await expect.poll(() => pids.filter(isAlive)).toEqual([]);
});

test('a dead process fails the run that it had, and no other', async () => {
  const { sandbox, run } = newSandbox(1);
  const kill = async () => process.kill(sandbox.processIds[0], 'SIGKILL');
  const [killed, waiting] = await Promise.all([run('await application.call(); for (;;) {}', kill), run('return 1')]);
  expect(killed).toEqual({ status: 'failed', message: 'The process that ran it ended unexpectedly.' });
  expect(waiting.value).toBe(1);
  await kill();
  expect((await run('return 2')).value).toBe(2);
});

test('a deadline spares a request that runs beside it', async () => {
  const { run } = newSandbox(2);
  const looping = run('for (;;) {}', undefined, { milliseconds: 300 });
  const beside = await run('return application.call()', async () => (await looping).status);
  expect(beside).toEqual({ status: 'ok', value: 'failed' });
});

test('a request past its deadline frees its place, but ends only after its host call', async () => {
  const { run } = newSandbox(1);
  const events = [];
  const called = Promise.withResolvers();
  const next = called.promise.then(() => run('return 1'));
  const call = async () => {
    called.resolve();
    await next;
    events.push('call ended');
  };
  events.push((await run('await application.call()', call, { milliseconds: 1000 })).message);
  expect(events).toEqual(['call ended', 'It did not finish within 1000 ms.']);
});

test('scripts inside host calls need no free process, and stop at a stated depth', async () => {
  const { run } = newSandbox(1);
  let depth = 0;
  const deeper = async () => {
    const { value, message } = await run(
      `Decimal.set({ precision: ${++depth} });
      return [Decimal.precision, await application.call(), Decimal.precision].flat()`,
      deeper,
    );
    return value ?? message;
  };
  const down = Array.from({ length: MAX_DEPTH }, (_, index) => index + 1);
  expect(await deeper()).toEqual([...down, expect.stringContaining('more than 8 levels deep'), ...down.toReversed()]);
});

test('a script inside a host call counts against the outer deadline', async () => {
  const { run } = newSandbox(1);
  const inner = () => run('for (;;) {}', undefined, { runs: [{}, {}] });
  const { message } = await run('try { await application.call() } catch {}', inner, { milliseconds: 300 });
  expect(message).toBe('It did not finish within 300 ms.');
});

test('more tenants than a process keeps isolates for all get their turn', async () => {
  const { run } = newSandbox(1);
  for (const tenant of [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1]) {
    expect((await run('return tenant', undefined, { tenant, shared: { tenant } })).value).toBe(tenant);
  }
});

test('the built sandbox ends in the middle of an endless loop when its server is killed', async () => {
  const program = `
    const { Sandbox } = await import('${pathToFileURL(join(ROOT, 'dist/core/sandbox/sandbox.js'))}');
    const sandbox = new Sandbox({ sandboxes: 1, scriptMegabytes: 64 });
    const host = { methods: ['call'], call: async () => void setImmediate(() => console.log('looping')) };
    const code = 'await application.call(); for (;;) {}';
    await sandbox.run({ tenant: 1, code, runs: [{}], shared: {}, milliseconds: 60_000, host });`;
  const server = spawn(process.execPath, ['--input-type=module', '-e', program]);
  await once(server.stdout, 'data');
  server.kill('SIGKILL');
  // The sandbox shares the server's standard error, which closes only when both are gone.
  expect(await once(server, 'close')).toEqual([null, 'SIGKILL']);
});

test('a request that others wait for gets a process although all are taken', async () => {
  const { sandbox, run } = newSandbox(1);
  const lock = Promise.withResolvers();
  const blocked = run('return application.call()', () => lock.promise);
  const host = { methods: [], isInTheWay: async () => true };
  const [holder] = await sandbox.run({
    tenant: 1,
    code: 'return 1',
    runs: [{}],
    shared: {},
    milliseconds: 60_000,
    host,
  });
  lock.resolve(holder.value + 1);
  expect((await blocked).value).toBe(2);
});
