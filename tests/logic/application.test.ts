import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadActor } from '../../core/access/actors.ts';
import { withSession } from '../../core/db/session.ts';
import { runLogic } from '../../core/logic/run-logic.ts';
import { systemActor } from '../../core/records/actor.ts';
import { transact, txWith } from '../../core/records/tx.ts';
import { STOCK } from '../support/models.ts';
import { ROOT, scratchFolder } from '../support/process.ts';
import { core, newTenant } from '../support/tenant.ts';
import { logicOf, returned, run, runAll } from './scripts.ts';

const admin = await newTenant({ ...STOCK, Tick: { n: 'INTEGER' }, Paper: { name: 'STRING', scan: 'FILE' } });
const inTransaction = (work) => transact(core, systemActor(admin.tenant), work);
const skus = async () => Object.keys(await admin.by('Item', 'sku'));

test('records are created, read, changed and deleted as the API shows them', async () => {
  const code = `const { records } = application;
    const region = await records.create('Region', { name: 'North' });
    const item = await records.create('Item', { sku: 'crud', region, big: 2n ** 62n, active: undefined });
    await records.update('Item', item.id, { price: new Decimal('0.1').plus('0.2') });
    const gone = await records.create('Item', { sku: 'gone' });
    await records.delete('Item', gone);
    return [await records.get('Item', item.id), await records.get('Item', gone.id)];`;
  const [item, gone] = await returned(admin, code);
  expect(item).toMatchObject({ price: '0.30', big: '4611686018427387904', active: true, region: { label: 'North' } });
  expect(item).toEqual(await admin.get(`/api/records/Item/${item.id}`));
  expect(gone).toBeNull();
});

test('find, count and aggregate see what the script and the runs before it wrote', async () => {
  const code = `const { records } = application;
    await records.create('Item', { sku: 'sum' + qty, name: 'sum', qty });
    const found = await records.find('Item', { name: 'sum' }, { sort: '-qty', limit: 2 });
    const [totals] = await records.aggregate('Item', { conditions: { name: 'sum' }, sum: 'qty' });
    return [found.map((item) => item.qty), await records.count('Item', { name: 'sum' }), totals.sum.qty];`;
  const results = await runAll(admin, code, { runs: [{ qty: 1 }, { qty: 2 }, { qty: 3 }] });
  expect(results.map(({ value }) => value)).toEqual([
    [[1], 1, '1'],
    [[2, 1], 2, '3'],
    [[3, 2], 3, '6'],
  ]);
});

test('find says so when too many records match, and can page', async () => {
  await admin.mustLoad('Tick', `n\n${Array.from({ length: 10_001 }, (_, n) => n).join('\n')}`);
  expect((await run(admin, `await application.records.find('Tick')`)).message).toContain('More than 10,000 Tick');
  const code = `return (await application.records.find('Tick', null, { offset: 10000 })).map(({ n }) => n)`;
  expect(await returned(admin, code)).toEqual([10_000]);
});

test.each([
  [`get('Nothing', 1)`, 'There is no model named "Nothing"'],
  [`get('Item', 'one')`, 'application.records.get(model, id) cannot use id: '],
  [`find('Item', {}, { limt: 1 })`, 'limt'],
  [`find('Item', { sku: undefined })`, 'give a value to compare with'],
  [`count('Item', {}, 1)`, 'was given 3 arguments'],
  [`create('Item', { qty: NaN })`, 'qty is NaN'],
  [`create('Item', { skew: 'a' })`, 'Item has no field "skew"'],
  [`create('DomainClass', { shortName: 'Mine' })`, 'Scripts cannot write DomainClass records'],
  [`delete('domainclassfield', 1)`, 'Scripts cannot write DomainClassField records'],
])('records.%s fails the run at its line', async (call, message) => {
  const result = await run(admin, `\nawait application.records.${call}`);
  expect(result).toEqual({ status: 'failed', line: 2, message: expect.stringContaining(message) });
});

test('a refusal can be caught, and the transaction goes on', async () => {
  const code = `const create = (sku) => application.records.create('Item', { sku });
    await create('once');
    const refusal = await create('once').catch((error) => error);
    await create('after');
    return [refusal instanceof Error, refusal.code, refusal.problems[0].column];`;
  expect(await returned(admin, code)).toEqual([true, 'duplicate', 'sku']);
  expect(await skus()).toEqual(expect.arrayContaining(['once', 'after']));
});

test("a script has its actor's rights", async () => {
  const { user } = await admin.newUser('reader', { Region: ['GET'] });
  const actor = await withSession(core.pool, admin.tenant, (session) => loadActor(session, user.id));
  const code = `const { records } = application;
    const calls = [records.count('Region'), records.get('Item', 1), records.find('Item'), records.count('Item'),
      records.aggregate('Item', {}), records.create('Region', {}), records.update('Region', 1, {}), records.delete('Region', 1)];
    return (await Promise.allSettled(calls)).map(({ reason }) => reason?.code ?? 'allowed');`;
  expect(await returned(admin, code, { actor })).toEqual(['allowed', ...Array(7).fill('forbidden')]);
});

test("a script sees no other tenant's records or models", async () => {
  const other = await newTenant();
  expect((await run(other, `await application.records.count('Item')`)).message).toContain('no model named "Item"');
  expect(await returned(other, `return application.records.count('User')`)).toBe(1);
});

test('calls that are not awaited end in order, before the next run begins', async () => {
  const code = `const create = (sku) => application.records.create('Item', { sku, name: 'loose' });
    create(n + 'a').then(() => create(n + 'c')); create(n + 'b');`;
  await runAll(admin, code, { runs: [{ n: 1 }, { n: 2 }] });
  expect((await skus()).filter((sku) => /^\d/.test(sku))).toEqual(['1a', '1b', '1c', '2a', '2b', '2c']);
});

test('a refusal that nobody awaits fails the run', async () => {
  const result = await run(admin, `application.records.create('Item', { qty: 'many' }); return 1`);
  expect(result).toMatchObject({ status: 'failed', line: 1, message: expect.stringContaining('did not await') });
});

test('any other error of a host call cannot be caught, and ends all runs', async () => {
  const stop = new Error('stop');
  const heard = [];
  const onWrite = (model) => {
    heard.push(model.name);
    throw stop;
  };
  const code = `try { await application.records.create('Item', {}) } catch { await application.records.create('Region', {}) }`;
  const running = inTransaction((tx) => runLogic(txWith(tx, { onWrite }), logicOf(code), { runs: [{}, {}] }));
  await expect(running).rejects.toBe(stop);
  expect(heard).toEqual(['Item']);
  expect(await returned(admin, 'return 1')).toBe(1);
});

test('files are created and read, as bytes and as text', async () => {
  const code = `const { files, records } = application;
    const paper = await records.create('Paper', { scan: await files.create({ name: 'a.txt', data: 'café' }) });
    const binary = await files.create({ name: 'b.bin', data: new Uint8Array([255, 0]) });
    return [await files.read(paper.scan), await files.read(binary.id)];`;
  expect(await returned(admin, code)).toMatchObject([
    { name: 'a.txt', size: 5, text: 'café' },
    { name: 'b.bin', size: 2, text: null, data: new Uint8Array([255, 0]) },
  ]);
});

test('the types for authors accept a script that runs, refuse mistakes, and name every method', async () => {
  const sample = `const { records, files } = application;
    const [item] = await records.find<{ price: string }>('Item', { sku: 'typed' }, { sort: 'sku', limit: 1 });
    const total: Decimal = new Decimal(item.price).times(2);
    const [{ sum }] = await records.aggregate('Item', { conditions: { sku: 'typed' }, sum: 'price' });
    const file = await files.read(await files.create({ name: 'total.txt', data: total.toFixed(2) }));
    console.log(userContext.username, sum.price, file.text);
    if (total.isZero()) {
      // @ts-expect-error
      await records.count();
      // @ts-expect-error
      process.exit();
    }
    throw new CustomLogicWarningException('Done', { total });`;
  await admin.create('Item', { sku: 'typed', price: '1.25' });
  expect(await run(admin, sample)).toMatchObject({ status: 'warning', log: 'system 1.25 2.50' });

  const listing = `return Object.entries(application).flatMap(([group, methods]) =>
    typeof methods === 'function' ? group : Object.keys(methods).map((name) => group + '.' + name))`;
  const methods = (await returned(admin, listing)).map((method) => `application.${method};`);
  const folder = scratchFolder({
    'sample.ts': `async function script() {${methods.join('')}\n${sample}}`,
    'tsconfig.json': JSON.stringify({
      compilerOptions: { strict: true, noEmit: true, lib: ['es2024'], module: 'nodenext', types: [] },
      files: ['sample.ts', join(ROOT, 'types/logic.d.ts')],
    }),
  });
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' })).toMatchObject({
    stdout: '',
    status: 0,
  });
});
