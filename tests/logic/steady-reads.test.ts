import { afterAll, expect, test } from 'vitest';
import { Refusal } from '../../core/errors.ts';
import { Sandbox } from '../../core/sandbox/sandbox.ts';

const sandbox = new Sandbox({ sandboxes: 1, scriptMegabytes: 64 });
afterAll(() => sandbox.close());

/** Runs with `object.n` from 0 up. `application.read(n)` gives `{ next: n + 1000 }`, and refuses 13. */
async function runOver(count, code, steadyMethods, padding = '') {
  const calls = [];
  let exchanges = 0;
  const host = {
    methods: ['read', 'tick'],
    steadyMethods,
    async call(method, [n]) {
      calls.push([method, n]);
      if (n === 13) throw new Refusal('invalid', 'unlucky', 'Not 13.');
      return method === 'tick' ? calls.filter(([name]) => name === 'tick').length : { next: n + 1000, padding };
    },
    async callTogether() {
      exchanges++;
      return new Map();
    },
  };
  const runs = Array.from({ length: count }, (_, n) => ({ object: { n } }));
  const request = { tenant: 1, code, runs, shared: {}, watch: 'object', milliseconds: 60_000, host };
  return { results: await sandbox.run(request), calls, exchanges };
}

test.each([
  ['changes what it read', 'const r = await application.read(object.n % 3); object.x = r.next++'],
  ['changes its object and logs first', 'log(object.n++); object.x = (await application.read(object.n)).next'],
  ['reads what it read of', 'return application.read((await application.read(object.n)).next)'],
  ['catches a refusal', 'try { await application.read(object.n % 14) } catch (error) { return error.code }'],
  ['does not await', 'application.read(object.n % 2).then(async (r) => { object.x = await application.read(r.next) })'],
  ['races', 'return Promise.race([application.read(1), (async () => { for (let i = 0; i < 9; i++) await 0 })()])'],
  ['also calls what is not steady', 'await application.read(object.n); return application.tick()'],
  [
    'sets up Decimal',
    'Decimal.set({ precision: object.n + 1 }); await application.read(object.n); return new Decimal(2).div(3)',
  ],
])('a script that %s has the same results when reads are made in advance', async (_, code) => {
  expect((await runOver(20, code, ['read'])).results).toEqual((await runOver(20, code, [])).results);
});

test('each distinct read is made once, in few exchanges', async () => {
  const code = 'await application.read((await application.read(100 + object.n % 300)).next)';
  const { calls, exchanges } = await runOver(600, code, ['read']);
  expect([calls.length, exchanges]).toEqual([600, 4]);
});

test('large answers do not pile up in the isolate', async () => {
  const code = 'return (await application.read(100 + object.n)).padding.length';
  const { results } = await runOver(100, code, ['read'], 'x'.repeat(900_000));
  expect(results.map(({ value }) => value)).toEqual(Array(100).fill(900_000));
});
