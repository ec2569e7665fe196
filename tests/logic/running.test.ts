import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { adminOf } from '../engine/in-process.ts';
import { newTenant } from '../support/tenant.ts';
import { returned, run, runAll } from './scripts.ts';

const admin = await newTenant();

const watching = (object) => ({ runs: [{ object }], watch: 'object' });

test('each run sees its own variables and the shared ones, and has its own result', async () => {
  const code = `if (n === 2) throw new Error('two'); if (n === 3) return; return await (n * factor + (absent ?? 0));`;
  const runs = [1, 2, 3, 4].map((n) => ({ n, absent: undefined }));
  expect(await runAll(admin, code, { runs, shared: { factor: 10 } })).toEqual([
    { status: 'ok', value: 10 },
    { status: 'failed', line: 1, message: 'The logic "sample" failed at line 1: two.' },
    { status: 'ok' },
    { status: 'ok', value: 40 },
  ]);
  expect(await runAll(admin, code, { runs: [] })).toEqual([]);
});

test('userContext describes the caller', async () => {
  const actor = await adminOf(admin);
  expect(await returned(admin, 'return userContext', { actor })).toEqual({
    id: actor.userId,
    username: 'admin',
    roles: ['ROLE_ADMIN'],
    groups: ['Administrators'],
    organization: { id: admin.tenant.rootOrganization, name: admin.tenant.name },
    tenant: admin.tenant.name,
  });
});

test('TypeScript runs, and an error gives the line as its author counts it', async () => {
  const code = `interface Line {
      qty: number;
    }
    enum Size { Small, Large }
    const first = <T>(items: T[]): T => items[0];
    if (!fail) return first<Line>([{ qty: Size.Large }]);
    return first<Line>([]).qty;`;
  const [good, bad] = await runAll(admin, code, { runs: [{ fail: false }, { fail: true }] });
  expect(good.value).toEqual({ qty: 1 });
  expect(bad.line).toBe(7);
  expect(bad.message).toMatch(/^The logic "sample" failed at line 7: TypeError: Cannot read properties of undefined/);
});

test.each([
  ['\nundeclared = 1', 'at line 2: ReferenceError: undeclared is not defined.'],
  ['throw "plain"', 'failed: plain.'],
  ['throw { why: 1 }', 'failed: {"why":1}.'],
  ['\n\nnew Decimal("x")', 'at line 3: [DecimalError] Invalid argument: x.'],
  ['const f = () => f(); f()', 'at line 1: RangeError: Maximum call stack size exceeded.'],
  ['\n[1].forEach(async () => { throw new Error("late") })', 'at line 2: A promise that it did not await was rejected'],
  ['const a = {}; a.a = a; return a', 'contains itself'],
])('%j fails with a message that says why', async (code, message) => {
  expect(await run(admin, code)).toMatchObject({ status: 'failed', message: expect.stringContaining(message) });
});

test('a rejection that is caught fails nothing', async () => {
  const code = 'const p = (async () => { throw new Error("x") })(); try { await p } catch { return 1 }';
  expect(await returned(admin, code)).toBe(1);
});

test('changes hold what the script set, edited in place or deleted', async () => {
  const object = { same: { id: 1 }, qty: 1, region: { id: 1 }, tags: ['a'], note: 'x', empty: null };
  const code = `object.same = { id: 1 }; object.qty++; object.region.id = 2; object.tags.push('b');
    delete object.note; delete object.empty; object.big = 2n ** 62n; object.at = new Date(0);`;
  expect((await run(admin, code, watching(object))).changes).toEqual({
    qty: 2,
    region: { id: 2 },
    tags: ['a', 'b'],
    note: null,
    big: '4611686018427387904',
    at: '1970-01-01T00:00:00.000Z',
  });
  expect(await run(admin, 'object.qty = 1', watching(object))).toEqual({ status: 'ok' });
});

test.each([
  ['0 / 0', 'qty is NaN'],
  ['{ deep: [1 / 0] }', 'is Infinity'],
  ['new Decimal(1).div(0)', 'A Decimal is Infinity'],
  ['new Date("never")', 'qty is an invalid date'],
  ['Promise.resolve(1)', 'qty is a promise'],
  ['new Set([1])', 'qty is a Map or Set'],
  ['Math.random', 'qty is a function'],
])('setting a field to %s fails the run instead of emptying the field', async (value, message) => {
  const result = await run(admin, `object.qty = ${value}`, watching({ qty: 1 }));
  expect(result).toEqual({ status: 'failed', message: expect.stringContaining(message) });
});

test('a warning keeps changes and an interrupt does not, also from a subclass', async () => {
  const code = `class Stop extends CustomLogicInterruptException { constructor() { super('No.'); this.name = 'Stop'; } }
    object.qty = 2;
    throw object.stop ? new Stop() : new CustomLogicWarningException('Low', { left: 1 });`;
  const runs = [{ object: { stop: false } }, { object: { stop: true } }];
  expect(await runAll(admin, code, { runs, watch: 'object' })).toEqual([
    { status: 'warning', message: 'Low', line: 3, data: { left: 1 }, changes: { qty: 2 } },
    { status: 'interrupted', message: 'No.', line: 3 },
  ]);
});

test('Decimal is exact and plain', async () => {
  const code = `return [new Decimal('0.1').plus('0.2'), new Decimal('123456789012345678901234.56').times(100),
    new Decimal('1e-9'), new Decimal('2.345').toFixed(2), new Decimal('1.21').pow('0.5')]`;
  expect(await returned(admin, code)).toEqual(['0.3', '12345678901234567890123456', '0.000000001', '2.35', '1.1']);
});

test('log and console.log are captured for each run, also when it fails', async () => {
  const code = `log('n is', n, { a: [1] }); console.log(new Decimal('1.5'), '\\0'); if (n) throw new Error('x');`;
  const results = await runAll(admin, code, { runs: [{ n: 0 }, { n: 1 }] });
  expect(results.map(({ log }) => log)).toEqual([0, 1].map((n) => `n is ${n} {"a":[1]}\n1.5 \uFFFD`));
});

test('the log is bounded for a run and for a request, and says so', async () => {
  const runs = Array.from({ length: 200 }, () => ({}));
  const logs = (await runAll(admin, `for (let i = 0; i < 50; i++) log('x'.repeat(999))`, { runs })).map((r) => r.log);
  expect(logs[0].length).toBeGreaterThan(20_000);
  expect(logs[0].length).toBeLessThan(20_100);
  expect(logs.join('').length).toBeLessThan(1_010_000);
  expect(logs.every((log) => log.endsWith('left out)'))).toBe(true);
});

test('bytes cross both ways, and bring nothing with them', async () => {
  const code = `const size = object.getData().buffer.byteLength;
    object.setData(object.getData().map((byte) => byte + 1)); return { size, more: [new Uint8Array([7])] }`;
  expect(await run(admin, code, watching({ name: 'a', data: Buffer.from([1, 2]) }))).toEqual({
    status: 'ok',
    value: { size: 2, more: [new Uint8Array([7])] },
    changes: { data: new Uint8Array([2, 3]) },
  });
  const bytes = watching({ data: new Uint8Array([1]) });
  expect((await run(admin, 'object.data[0] = 9', bytes)).changes).toEqual({ data: new Uint8Array([9]) });
  expect((await run(admin, 'object.getData()', bytes)).changes).toBeUndefined();
});

test('the log shows what a Map or a Set holds', async () => {
  expect((await run(admin, 'log(new Map([[1, 2]]), [new Set("a")])')).log).toBe('{"Map":[[1,2]]} [{"Set":["a"]}]');
});

test('an empty id gets no record', async () => {
  const code = `return [await application.records.get('User', null), await application.records.get('User', undefined)]`;
  expect(await returned(admin, code)).toEqual([null, null]);
});

test('text, bytes and base64 convert as they do in Node', async () => {
  const samples = [
    ...['', 'a', 'ab', '\uFEFFé%€😀'].map((text) => new TextEncoder().encode(text)),
    ...Array.from({ length: 200 }, (_, n) => hash('sha512', String(n), 'buffer').subarray(n % 3)),
  ];
  const code = `const text = new TextDecoder().decode(bytes);
    return [text, [...new TextEncoder().encode(text)], btoa(bytes), atob(btoa(bytes))]`;
  const results = await runAll(admin, code, { runs: samples.map((bytes) => ({ bytes })) });
  expect(results.map(({ value }) => value)).toEqual(
    samples.map((bytes) => {
      const [text, buffer] = [new TextDecoder().decode(bytes), Buffer.from(bytes)];
      return [text, [...Buffer.from(text)], buffer.toString('base64'), buffer.toString('latin1')];
    }),
  );
});

test('a script is not blamed for the time in which its worker was frozen', async () => {
  const freeze = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2100);
  const methods = { freeze: async () => void freeze() };
  const code = `await application.freeze(); return application.records.count('User')`;
  expect(await run(admin, code, { methods, milliseconds: 2000 })).toMatchObject({ status: 'ok', value: 1 });
});
