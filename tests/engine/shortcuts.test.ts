// What only a large batch does, and so the random files of the equivalence test seldom reach.
import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { findModel } from '../../core/models/catalog.ts';
import { matchRows } from '../../core/records/find.ts';
import { transact } from '../../core/records/tx.ts';
import { outcomes } from '../support/client.ts';
import { manyRows, STOCK } from '../support/models.ts';
import { core, newTenant } from '../support/tenant.ts';
import { adminOf, importInBatches, runSteps, submitUnstarted } from './in-process.ts';

const sku = (n) => `S${String(n).padStart(5, '0')}`;

/** Runs `statement` in the transaction that inserts this item. */
const whenInserted = (n, statement, moment = 'after') => `
  create function meddle() returns trigger language plpgsql set search_path from current as $$
  begin ${statement}; return new; end $$;
  create trigger meddle ${moment} insert on "Item" for each row when (new.sku = '${sku(n)}') execute function meddle()`;

test('among unchanged rows, a difference in any one cell is found', async () => {
  const admin = await newTenant(STOCK);
  await admin.mustLoad('Region', 'name\nNorth\nSouth\n');
  const usual = [
    'Bolt',
    '7',
    '9007199254740993',
    '1.50',
    'true',
    '2026-01-02',
    '2026-01-02T03:04:05Z',
    'OPEN',
    'North',
  ];
  const other = [
    'bolt',
    '8',
    '9007199254740992',
    '1.51',
    'false',
    '2026-01-03',
    '2026-01-02T03:04:06Z',
    'ON_HOLD',
    'South',
  ];
  const odd = new Map(
    usual.flatMap((_, at) => [other[at], ''].map((cell, n) => [700 + at * 50 + n, usual.with(at, cell)])),
  );
  const header = 'sku(*),name,qty,big,price,active,day,due,status,region.name';
  await admin.mustLoad(
    'Item',
    manyRows(header, 1500, (n) => [sku(n), ...usual]),
  );
  const job = await importInBatches(
    admin,
    'Item',
    manyRows(header, 1500, (n) => [sku(n), ...(odd.get(n) ?? usual)]),
    400,
  );
  expect(outcomes(job)).toEqual({ updated: odd.size, unchanged: 1500 - odd.size });
  const changed = await admin.sql('select sku from "Item" where "lastUpdated" > "dateCreated" order by 1');
  expect(changed).toEqual([...odd.keys()].map((n) => ({ sku: sku(n) })));
});

test('a row that puts back what an earlier row changed is no unchanged row', async () => {
  const admin = await newTenant(STOCK);
  await admin.mustLoad(
    'Item',
    manyRows('sku(*),qty', 1000, (n) => `${sku(n)},1`),
  );
  // The second of each pair is in the same slice, in the next one and in the next batch.
  const odd = { 410: [1, 2], 420: [1, 1], 490: [2, 2], 510: [2, 1], 590: [3, 2], 900: [3, 1] };
  const file = manyRows('sku(*),qty', 1000, (n) => (odd[n] ? `${sku(odd[n][0])},${odd[n][1]}` : `${sku(n)},1`));
  expect(outcomes(await importInBatches(admin, 'Item', file, 400))).toEqual({ updated: 6, unchanged: 994 });
  expect(await admin.sql('select distinct qty from "Item"')).toEqual([{ qty: 1 }]);
});

test('a key that two records have is skipped, although both equal the row', async () => {
  const admin = await newTenant(STOCK);
  await admin.mustLoad(
    'Region',
    manyRows('name', 601, (n) => `R${Math.min(n, 600)}`),
  );
  const job = await importInBatches(
    admin,
    'Region',
    manyRows('name(*)', 600, (n) => `R${n}`),
    400,
  );
  expect(outcomes(job)).toEqual({ unchanged: 599, skipped: 1 });
});

test('a looked-up model that changes between two batches is read again', async () => {
  const admin = await newTenant(STOCK);
  await admin.mustLoad('Region', 'name,code\nNorth,N\nSouth,S\n');
  // The count and the set of values stay the same.
  await admin.sql(whenInserted(1, `update "Region" set code = case code when 'N' then 'S' else 'N' end`));
  await importInBatches(
    admin,
    'Item',
    manyRows('sku(*),region.code', 600, (n) => `${sku(n)},N`),
    200,
  );
  const counted = await admin.sql(
    'select r.name, count(*) from "Item" join "Region" r on r.id = region group by 1 order by 1',
  );
  expect(counted).toEqual([
    { name: 'North', count: 200 },
    { name: 'South', count: 400 },
  ]);
});

test('a stored key is found at either end of the range that is searched, and inside it', async () => {
  const admin = await newTenant(STOCK);
  const { id } = await admin.create('Item', { sku: sku(100) });
  await transact(core, await adminOf(admin), async (tx) => {
    const model = findModel(tx.catalog, 'Item');
    for (const first of [1, 41, 70, 100, 101]) {
      const numbers = Array.from({ length: 60 }, (_, index) => first + index).reverse();
      const search = { by: [model.fieldsByName.get('sku')], tuples: numbers.map((n) => [sku(n)]) };
      const found = await matchRows(tx, model, search);
      expect(found.map((rows) => rows.map((row) => row.id))).toEqual(numbers.map((n) => (n === 100 ? [id] : [])));
    }
  });
});

test('a batch goes on when its second connection waits behind a change to the table', async () => {
  const admin = await newTenant(STOCK);
  const waitsForMe = `exists (select from pg_locks where relation = '"Item"'::regclass and not granted)`;
  await admin.sql(whenInserted(1, `while not ${waitsForMe} loop perform pg_sleep(0.01); end loop`));
  const job = await submitUnstarted(admin, 'Item', manyRows('sku(*)', 200, sku));
  const running = runSteps(admin, job.id, 40);
  const writers = `select from pg_locks where relation = '"Item"'::regclass and mode = 'RowExclusiveLock'`;
  await expect.poll(() => admin.sql(writers)).toHaveLength(1);
  await Promise.all([admin.sql('lock table "Item"'), running]);
  expect(outcomes(await admin.ended(job))).toEqual({ created: 200 });
});

test('after a slice with duplicates, the next ones fail just the rows that saving one by one would', async () => {
  const admin = await newTenant({ Item: { sku: { type: 'STRING', unique: true }, qty: 'INTEGER' } });
  await admin.sql('alter table "Item" add check (qty >= 0)');
  // Row 430 is refused for its quantity, which leaves its sku to row 440. Rows 500 to 700 have no duplicates.
  const repeats = { 20: 10, 250: 5, 310: 305, 440: 430, 450: 1, 760: 430 };
  const file = manyRows('sku,qty', 800, (n) => `${sku(repeats[n] ?? n)},${n === 430 || n === 620 ? -1 : n}`);
  const job = await importInBatches(admin, 'Item', file, 400);
  expect((await admin.rows(job)).map(({ row, problems }) => `${row} ${problems[0].code}`)).toEqual([
    '20 duplicate',
    '250 duplicate',
    '310 duplicate',
    '430 constraint',
    '450 duplicate',
    '620 constraint',
    '760 duplicate',
  ]);
  expect(await admin.sql(`select qty from "Item" where sku = '${sku(430)}'`)).toEqual([{ qty: 440 }]);
  expect(await admin.count('Item')).toBe(793);
});

test('a refused row costs a slice with repeated keys no second try, unless a later row was planned on it', async () => {
  const admin = await newTenant({
    Item: { sku: { type: 'STRING', unique: true }, code: { type: 'STRING', unique: true } },
  });
  await admin.sql('create sequence tries');
  await admin.sql(whenInserted(1, `perform nextval('tries')`, 'before'));
  const file = ['sku(*),code', `${sku(1)},a`, 'B,b', 'C,a', 'B,b2', 'D,d', 'D,a', 'E,e'].join('\n');
  const job = await admin.load('Item', file);
  expect(outcomes(job)).toEqual({ created: 4, updated: 1, failed: 2 });
  // Once with the duplicate, and once without.
  expect(await admin.sql('select last_value::integer as tries from tries')).toEqual([{ tries: 2 }]);

  const again = await admin.load('Item', ['sku(*),code', 'F,a', 'F,f', 'G,g', 'G,g'].join('\n'));
  expect(outcomes(again)).toEqual({ created: 2, unchanged: 1, failed: 1 });
  const codes = (await admin.records('Item')).map(({ code }) => code);
  expect(codes).toEqual(['a', 'b2', 'd', 'e', 'f', 'g']);
});

test('a batch ends early when a save is waiting for its model', async () => {
  const admin = await newTenant(STOCK);
  const waitsForMe =
    'exists (select from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid)))';
  // The second batch has the rows 201 to 1,800. Its first stays until the batch has had time to notice the save.
  await admin.sql(
    whenInserted(201, `while not ${waitsForMe} loop perform pg_sleep(0.01); end loop; perform pg_sleep(1)`),
  );
  const job = await submitUnstarted(admin, 'Item', manyRows('sku(*)', 1800, sku));
  const running = runSteps(admin, job.id, 1600);
  const writers = `select from pg_locks where relation = '"Item"'::regclass and mode = 'RowExclusiveLock'`;
  await expect.poll(() => admin.count('Item')).toBe(200);
  await expect.poll(() => admin.sql(writers)).toHaveLength(1);
  await Promise.all([admin.create('Item', { sku: 'Urgent' }), running]);
  expect(outcomes(await admin.ended(job))).toEqual({ created: 1800 });
  expect((await admin.records('Item')).at(-1).sku).toBe(sku(1800));
  expect((await admin.sql(`select from _import_batches where import = ${job.id}`)).length).toBeGreaterThan(2);
});

test.each([
  ['side by side', 1],
  ['far apart', 7],
])('ascending keys that lie %s all find their records', async (_, step) => {
  const admin = await newTenant({ Item: { number: { type: 'INTEGER', unique: true }, qty: 'INTEGER' } });
  await admin.sql('insert into "Item" (number, qty) select n, 1 from generate_series(-50, 3000) n');
  const file = (qty) => manyRows('number(*),qty', 400, (n) => `${n * step - 50},${n === 333 ? 9 : qty}`);
  expect(outcomes(await importInBatches(admin, 'Item', file(1), 100))).toEqual({ unchanged: 399, updated: 1 });
  expect(outcomes(await importInBatches(admin, 'Item', file(2), 100))).toEqual({ unchanged: 1, updated: 399 });
  expect(await admin.sql('select qty, count(*) from "Item" group by 1 order by 1')).toEqual([
    { qty: 1, count: 2651 },
    { qty: 2, count: 399 },
    { qty: 9, count: 1 },
  ]);
});

test('a range of keys shows no record that the user may not see', async () => {
  const admin = await newTenant({ Item: { sku: { type: 'STRING', unique: true }, $: { organizationField: 'none' } } });
  const file = manyRows('sku(*)', 20, sku);
  await admin.mustLoad('Item', file);
  const clerk = await admin.newUser('clerk', { Item: ['GET', 'PUT'] });
  expect(outcomes(await clerk.load('Item', file))).toEqual({ failed: 20 });
});

test('a unique value that is too long for its index fails alone, under its column', async () => {
  const unique = { type: 'STRING', unique: true };
  const admin = await newTenant({ Item: { sku: unique, code: unique } });
  // Digests do not compress.
  const long = (count) => Array.from({ length: count }, (_, n) => hash('sha512', String(n), 'base64url')).join('');
  const job = await importInBatches(admin, 'Item', `sku,code\nA,${long(50)}\nB,b\n${long(120)},c\n`);
  expect((await admin.rows(job)).map(({ row, problems: [{ column, code }] }) => [row, column, code])).toEqual([
    [1, 'code', 'too_long'],
    [3, 'sku', 'too_long'],
  ]);
  expect(outcomes(job)).toEqual({ created: 1, failed: 2 });
});
