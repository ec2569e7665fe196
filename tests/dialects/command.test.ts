import * as fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { importInBatches } from '../engine/in-process.ts';
import { addHook } from '../hooks/hooks.ts';
import { outcomes } from '../support/client.ts';
import { manyRows, STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { addCodeTable, ruled } from '../validation/saving.ts';

const admin = await newTenant({ Region: STOCK.Region });
const codeTable = await addCodeTable(admin, 'Units', []);
await admin.create('CodeTableValue', { codeTable, code: 'KG', label: 'Kilogram' });
await admin.create('CodeTableValue', { codeTable, code: 'LB', label: 'Pound', obsolete: true });
const unit = ruled('STRING', 'CodeTable', { TableName: 'Units' });
await admin.define({
  Item: { ...STOCK.Item, unit, lastName: { type: 'STRING', label: 'Family name' } },
  Hooked: { ...STOCK.Item, parent: { type: 'DOMAIN_OBJECT', to: 'Hooked' } },
  Secret: { formula: 'STRING' },
});
await addHook(
  admin,
  'Hooked',
  'BEFORE_UPDATE',
  `if (newObject.qty === 3 && newObject.sku === 'B') throw new Error('No.');`,
);
const north = await admin.create('Region', { name: 'North', code: 'N' });

const reset = (model = 'Item') =>
  admin.sql(
    `delete from "${model}"; insert into "${model}" (sku, name, qty) values ('A', 'twin', 1), ('B', 'twin', 1), ('C', 'single', 1)`,
  );
beforeEach(() => reset());

const load = async (file, options = {}, client = admin) =>
  client.ended(await client.post(`/api/imports?${new URLSearchParams(options)}`, file));
const faults = async (job, outcome) =>
  (await admin.rows(job, outcome)).flatMap(({ row, problems }) =>
    problems.map(({ column, code }) => [row, column, code]),
  );
const items = () => admin.by('Item', 'sku');
const BY_NAME = 'ITEM!NAME|RecordIdentifier=True';

test('each command does its own thing with no match, one and several', async () => {
  const rows = ['UPDATE', 'updateOne', 'upsert', 'UPSERTONE', 'Insert'].flatMap((command, n) =>
    ['twin', 'single', `new${n}`].map((name) => `${command},${name},${n + 2}`),
  );
  const job = await load(`Command Action,${BY_NAME},item!qty\n${rows.join('\n')}\n,x,many\nUPDAT,x,1\n`);
  expect([job.model, outcomes(job)]).toEqual(['Item', { created: 5, updated: 6, failed: 6 }]);
  expect(await faults(job)).toEqual([
    [3, BY_NAME, 'not_found'],
    [4, null, 'ambiguous_key'],
    [6, BY_NAME, 'not_found'],
    [10, null, 'ambiguous_key'],
    [16, 'Command Action', 'invalid_command'],
    [16, 'item!qty', expect.any(String)],
    [17, 'Command Action', 'invalid_command'],
  ]);
  const stored = (await admin.records('Item')).map(({ name, qty }) => `${name} ${qty}`).sort();
  expect(stored).toEqual(['new2 4', 'new3 5', 'new4 6', 'single 5', 'single 6', 'twin 4', 'twin 4', 'twin 6']);
});

test('several matches change together or not at all, and count as one row', async () => {
  await admin.sql(`insert into "Item" (sku, name, qty) values ('D', 'twin', 2)`);
  const job = await load(
    `Command Action,${BY_NAME},ITEM!QTY,ITEM!SKU\nUPDATE,twin,2\nUPDATE,twin,2\nUPDATE,twin,9,Z\n`,
  );
  expect(outcomes(job)).toEqual({ updated: 1, unchanged: 1, failed: 1 });
  expect(await items()).toMatchObject({ A: { qty: 2 }, B: { qty: 2 }, D: { qty: 2, version: 0 } });
  expect((await admin.get(`/api/imports/${job.id}/ids?outcome=updated`)).total).toBe(2);

  await reset('Hooked');
  const hooked = await load(
    'Command Action,HOOKED!NAME|RecordIdentifier=True,HOOKED!QTY\nUPDATE,twin,2\nUPDATE,twin,3\n',
  );
  expect(outcomes(hooked)).toEqual({ updated: 1, failed: 1 });
  expect(await admin.by('Hooked', 'sku')).toMatchObject({ A: { qty: 2 }, B: { qty: 2 } });
});

test('without the command column, rows are upserted by an identifier and else inserted', async () => {
  expect(outcomes(await load('ITEM!SKU|recordidentifier=true,ITEM!LAST_NAME\nA,x\nD,y\n'))).toEqual({
    created: 1,
    updated: 1,
  });
  expect(outcomes(await load('ITEM!NAME,Item!Family name\nsingle,z\n'))).toEqual({ created: 1 });
  const job = await load('Command Action,ITEM!SKU\nUPDATE,A\nINSERT,E\n');
  expect(await faults(job)).toEqual([[1, 'Command Action', 'no_identifier']]);
});

test('an id finds a record, and a new record needs none', async () => {
  const { id } = (await items()).A;
  const job = await load(
    `Command Action,ITEM!ID|RecordIdentifier=True,ITEM!SKU,ITEM!PARENT\nUPDATE,${id},A2,\nINSERT,,D,E\nUPSERT,,E,F\nINSERT,,F,\nUPSERT,999999,G,\nINSERT,${id},H,\n`,
  );
  expect(outcomes(job)).toEqual({ updated: 1, created: 4, failed: 1 });
  expect(await items()).toMatchObject({ A2: { id }, D: { parent: { label: 'E' } }, E: { parent: { label: 'F' } } });
  expect(await faults(job, 'warning')).toEqual([[6, 'ITEM!ID|RecordIdentifier=True', 'id_ignored']]);
});

test.for([
  ['|lookupValue=True', ['label']],
  ['|lookupValue=False', ['code']],
  ['', ['label', 'code']],
])('lookups with "%s" take %s', async ([option, taken]) => {
  const header = ['STATUS', 'UNIT', 'REGION'].map((name) => `ITEM!${name}${option}`).join();
  const job = await load(`ITEM!SKU,${header}\nlabel,on hold,Kilogram,North\ncode,ON_HOLD,KG,${north.id}\n`);
  const stored = await items();
  for (const sku of taken)
    expect(stored[sku]).toMatchObject({ status: 'ON_HOLD', unit: 'KG', region: { id: north.id } });
  expect(await faults(job)).toHaveLength(3 * (2 - taken.length));
});

test('a value that is one record’s label and another’s id is not guessed', async () => {
  const { id } = (await items()).A;
  const job = await load(`ITEM!SKU,ITEM!PARENT\n${id},\nD,${id}\n`);
  expect(await faults(job)).toEqual([[2, 'ITEM!PARENT', 'ambiguous_lookup']]);
});

test('Skip leaves bad lookups unset with a warning, and forgives nothing else', async () => {
  const header = 'Command Action,ITEM!SKU,ITEM!STATUS,ITEM!UNIT,ITEM!REGION,ITEM!PARENT,ITEM!QTY';
  const job = await load(
    `${header}\nINSERT,D,Lost,LB,South,Z,1\nINSERT,E,Open,KG,North,F,1\nINSERT,F,,,,,1\nINSERT,G,Lost,,,,x\n`,
    {
      invalidLookupBehavior: 'Skip',
    },
  );
  expect(outcomes(job)).toEqual({ created: 3, failed: 1 });
  expect((await faults(job, 'warning')).map(([row, column]) => `${row} ${column}`)).toEqual(
    ['STATUS', 'UNIT', 'REGION', 'PARENT'].map((name) => `1 ITEM!${name}`),
  );
  expect(await items()).toMatchObject({
    D: { status: null, unit: null, region: null, parent: null, qty: 1 },
    E: { unit: 'KG', parent: { label: 'F' } },
  });
  const edited = await admin.retry(job, [
    { row: 4, values: { 'Command Action': 'UPSERT', 'ITEM!QTY': '1', 'ITEM!STATUS': '' } },
  ]);
  expect(await faults(edited)).toEqual([[4, 'Command Action', 'invalid_command']]);
});

test.for([
  ['ITME!SKU\nD', {}, 'Did you mean "Item"?'],
  ['ITEM!SKUU\nD', {}, 'Did you mean "sku"?'],
  ['ITEM!SKU|RecordIdentifer=True\nD', {}, 'Did you mean "RecordIdentifier"?'],
  ['ITEM!SKU|lookupValue=maybe\nD', {}, 'needs lookupValue=True or lookupValue=False'],
  ['Command Action,ITEM!SKU,qty\nINSERT,D,1', {}, 'as in "Item!qty"'],
  ['ITEM!SKU,item!sku\nD,D', {}, 'both stand for sku'],
  ['ITEM!SKU,ITEM!DELETE_FLAG\nA,true', {}, 'cannot delete'],
  ['ITEM!SKU,ITME!NAME|RecordIdentifier=True\nD,x', { ignoreUnknownColumns: true }, 'no table "ITME"'],
  ['ITEM!SKU\nD', { invalidLookupBehavior: 'Skip' }, 'needs a Command Action column'],
  ['Command Action|InvalidLookupBehavior=Skip,ITEM!SKU\nINSERT,D\nUPSERT,E', {}, 'line 3 has "UPSERT"'],
])('%j is refused before any write', async ([file, options, message]) => {
  expect((await load(file, options)).error).toContain(message);
  expect(await admin.count('Item')).toBe(3);
});

test('a table takes a write right, and one without any right seems not to exist', async () => {
  const user = await admin.newUser('clerk', { Item: ['POST'], Region: ['GET'] });
  const errorFor = async (header) => (await load(`${header}\nx\n`, {}, user)).error;
  expect(await errorFor('SECRET!FORMUL')).toBe((await errorFor('SECRES!FORMUL')).replace('SECRES', 'SECRET'));
  expect(await errorFor('SECRES!FORMUL')).not.toContain('Secret');
  expect(await errorFor('REGION!NAME')).toContain('You may not write Region');
  expect(await errorFor('ITEM!SKU')).toBeNull();
});

test('mapping, keys, ignoreBlanks and ignoreUnknownColumns keep their meaning, also in failed.csv', async () => {
  const job = await load(
    'Command Action,ITEM!SKU,ITEM!NAME,Amount,Remark,X!Y,ITEM!Z\nUPDATE,A,,5,r,y,z\nUPDATE,B,,lots,r,y,z\n',
    {
      mapping: JSON.stringify({ Amount: 'ITEM!QTY', Remark: null }),
      keys: 'sku',
      ignoreBlanks: true,
      ignoreUnknownColumns: true,
    },
  );
  expect(job.warnings).toHaveLength(2);
  expect((await admin.rows(job))[0].problems).toMatchObject([{ column: 'Amount', value: 'lots' }]);
  const report = await admin.get(`/api/imports/${job.id}/failed.csv`);
  expect(outcomes(await load(report.replace('lots', '6')))).toEqual({ updated: 1 });
  expect(await items()).toMatchObject({ A: { name: 'twin', qty: 5 }, B: { name: 'twin', qty: 6 } });
});

test('a long file of mixed commands keeps its order and warns of a repeated key', async () => {
  const row = (n) => (n % 2 ? `INSERT,K${n},1` : `UPDATE,K${n - 1},2`);
  const job = await load(manyRows('Command Action,ITEM!SKU|RecordIdentifier=True,ITEM!QTY', 1000, row));
  expect([outcomes(job), job.progress]).toEqual([{ created: 500, updated: 500 }, 1]);
  expect((await admin.get(`/api/imports/${job.id}/rows?outcome=warning&limit=1`)).total).toBe(500);
});

/** What the commands mean, on an array. */
function saveOne(records, { command, name, qty }, refuses) {
  const matches = command === 'INSERT' ? [] : records.filter((record) => record.name === name);
  if (matches.length === 0 && command.startsWith('UPDATE')) return 'failed';
  if (matches.length > 1 && command.endsWith('ONE')) return 'failed';
  if (matches.length === 0) return records.push({ sku: null, name, qty }) && 'created';
  if (matches.some(({ sku }) => refuses(sku, qty))) return 'failed';
  if (matches.every((record) => record.qty === qty)) return 'unchanged';
  for (const record of matches) record.qty = qty;
  return 'updated';
}

test.for(['Item', 'Hooked'])('%s in batches of any size equals its rows one by one', async (model) => {
  const row = fc.record({
    command: fc.constantFrom('INSERT', 'UPDATE', 'UPDATEONE', 'UPSERT', 'UPSERTONE'),
    name: fc.constantFrom('twin', 'single', 'p', 'q', 'r'),
    qty: fc.integer({ min: 1, max: 3 }),
  });
  const state = () => admin.sql(`select sku, name, qty from "${model}" order by id`);
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 8, maxLength: 20 }),
    fc.constantFrom(1, 3, 50),
    async (rows, size) => {
      await reset(model);
      const records = await state();
      const expected = rows.map((each) =>
        saveOne(records, each, (sku, qty) => model === 'Hooked' && sku === 'B' && qty === 3),
      );
      const lines = rows.map(({ command, name, qty }) => `${command},${name},${qty}\n`).join('');
      const job = await importInBatches(
        admin,
        '',
        `Command Action,${model}!NAME|RecordIdentifier=True,${model}!QTY\n${lines}`,
        size,
      );
      expect(await state()).toEqual(records);
      expect(outcomes(job)).toEqual(
        Object.fromEntries([...Map.groupBy(expected, String)].map(([name, all]) => [name, all.length])),
      );
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 12, endOnFailure: true });
});
