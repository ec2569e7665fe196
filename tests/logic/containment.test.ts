import { expect, test } from 'vitest';
import { SandboxLost } from '../../core/logic/run-logic.ts';
import { newTenant } from '../support/tenant.ts';
import { returned, run, runAll } from './scripts.ts';

const admin = await newTenant();

test.each([
  ['an endless loop', 'for (;;) {}', 500, 'did not finish within 500 ms'],
  ['an endless chain of promises', '(async () => { for (;;) await 0 })()', 500, 'did not finish within 500 ms'],
  ['endless host calls', `for (;;) await application.records.count('User')`, 500, 'did not finish within 500 ms'],
  ['a promise that never settles', 'await new Promise(() => {})', 60_000, 'a promise that never settles'],
  ['a memory hog', 'const all = []; for (;;) all.push(new Array(1e6).fill(1))', 60_000, 'more than 128 MB'],
  [
    'a hog of resizable buffers',
    `const all = [];
     for (let i = 0; i < 12; i++) all.push(new Uint8Array(new ArrayBuffer(2 ** 26, { maxByteLength: 2 ** 26 })).fill(1));
     for (;;) {}`,
    60_000,
    'more than 128 MB',
  ],
])('%s fails that run with its log so far, and the next run works', async (_, code, milliseconds, message) => {
  expect(await run(admin, `log('began'); ${code}`, { milliseconds })).toEqual({
    status: 'failed',
    message: expect.stringContaining(message),
    log: 'began',
  });
  expect(await returned(admin, 'return 1')).toBe(1);
});

test('several runs that are lost together are left to be run singly', async () => {
  const runs = [{ bad: false }, { bad: true }];
  await expect(runAll(admin, 'while (bad) {}', { runs, milliseconds: 300 })).rejects.toBeInstanceOf(SandboxLost);
  const stray = 'if (bad) for (const n of [1, 2, 3]) Promise.reject(n)';
  await expect(runAll(admin, stray, { runs })).rejects.toBeInstanceOf(SandboxLost);
  expect(await returned(admin, 'return 1')).toBe(1);
});

test('a promise that never settles costs the other runs nothing', async () => {
  const runs = [{ bad: true }, { bad: false }];
  const results = await runAll(admin, 'if (bad) await new Promise(() => {})', { runs });
  expect(results.map(({ status }) => status)).toEqual(['failed', 'ok']);
});

test('a script has no process, require, modules, timers or network', async () => {
  const names = ['process', 'require', 'module', 'Buffer', 'fetch', 'setTimeout', 'WebAssembly', 'Atomics'];
  const code = `const evaluate = application.records.get.constructor;
    return [names.filter((name) => evaluate('return typeof ' + name)() !== 'undefined'),
      await import('node:fs').then(() => 'loaded', () => 'refused')]`;
  expect(await returned(admin, code, { shared: { names } })).toEqual([[], 'refused']);
});

test.each([
  'globalThis.left = 1',
  'Object.prototype.left = 1',
  'Object.prototype.toString = () => ""',
  'Object.prototype.toString.left = 1',
  'Array.prototype.map = () => []',
  'JSON.stringify = () => ""',
  'Decimal.prototype.plus = () => 0',
  'CustomLogicWarningException.prototype.left = 1',
  'Object.getPrototypeOf([].values()).next = () => ({})',
  'Object.getPrototypeOf(async () => {}).left = 1',
  'application.records.get = () => null',
  'userContext.roles.push("ROLE_ADMIN")',
  'settings.rate = 2',
])('%s is refused, because other runs would see it', async (code) => {
  const { message } = await run(admin, code, { shared: { settings: { rate: 1 } } });
  expect(message).toContain('at line 1: TypeError');
});

test('settings of Decimal and matches of RegExp do not outlast a run', async () => {
  const code = `if (!first) return [new Decimal(2).div(3).toFixed(4), new Decimal(2).div(3).plus(10).sd(), RegExp.$1];
    Decimal.set({ precision: 2 }); /(secret)/.exec('secret');
    const third = new Decimal(2).div(3);
    try { Decimal.sum(1, 'x') } catch { return third }`;
  const results = await runAll(admin, code, { runs: [{ first: true }, { first: false }] });
  expect(results.map(({ value }) => value)).toEqual(['0.67', ['0.6667', 50, null]]);
});

test('frozen prototypes do not get in the way of ordinary code', async () => {
  const code = `const counts = {}; counts.constructor = 1; counts.valueOf = 2;
    const error = new TypeError(); error.name = 'Mine'; error.message = 'text';
    const log = 'a name of its own';
    return [counts, String(error), log, (1234.5).toLocaleString('en-US'), 'a-b'.replace(/-/g, '+')]`;
  expect(await returned(admin, code)).toEqual([
    { constructor: 1, valueOf: 2 },
    'Mine: text',
    'a name of its own',
    '1,234.5',
    'a+b',
  ]);
});
