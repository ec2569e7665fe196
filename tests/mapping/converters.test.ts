import { expect, test } from 'vitest';
import { failedCsv, item, problems, stockTenant } from '../imports/stock.ts';
import { outcomes } from '../support/client.ts';
import { converter } from './inspecting.ts';

const admin = await stockTenant();
const through = async (code, column) => ({ column, converter: await converter(admin, code) });
const messages = async (client, job) =>
  (await client.rows(job)).flatMap((row) => row.problems.map(({ message }) => message));

test('a converter gives values, keys, references and lists, and leaves empty cells alone', async () => {
  const mapping = {
    Code: await through('return value.toUpperCase()', 'sku(*)'),
    Cents: await through('return new Decimal(value).div(100)', 'price'),
    note: await through('return value === "-" ? null : [column, value, row.Cents].join("/")'),
    Area: await through('return value[0]', 'region.code'),
    Sold: await through('return [...value]', 'markets.code'),
  };
  const file = 'Code,Cents,note,Area,Sold\na1, 1250 ,hi,Nord,NS\na2,,-,NULL,\n';
  await admin.mustLoad('Item', file, { mapping });
  expect(await item(admin, 'A1')).toMatchObject({
    price: '12.50',
    note: 'note/hi/1250',
    region: { label: 'North' },
    markets: [{ label: 'North' }, { label: 'South' }],
  });
  expect(await item(admin, 'A2')).toMatchObject({ price: null, note: null, region: null, markets: [] });
  expect(outcomes(await admin.load('Item', file, { mapping }))).toEqual({ unchanged: 2 });
});

test('a failure fails its row alone, keeps the text, and is converted again by a retry and from failed.csv', async () => {
  const code = `if (value === 'no') throw new CustomLogicInterruptException('Not for sale.');
    if (value === 'bug') missing();
    if (value === 'void') return;
    return value.replace(' pcs', '');`;
  const file = 'sku,qty\nB1,1 pcs\nB2,no\nB3,bug\nB4,void\nB5,x pcs\n';
  const job = await admin.load('Item', file, { mapping: { qty: await through(code) } });
  expect(await problems(admin, job)).toEqual([
    '2 failed qty converter_interrupted',
    ...[3, 4, 5].map((row) => `${row} failed qty converter_failed`),
  ]);
  expect(await messages(admin, job)).toEqual(
    [/at line 1: Not for sale/, /at line 2: .*missing/, /returned nothing/, /"x" is not a number/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
  expect((await admin.rows(job)).at(-1).problems[0].value).toBe('x pcs');
  await admin.retry(job, [{ row: 2, values: { qty: '2 pcs' } }]);
  await admin.load('Item', (await failedCsv(admin, job)).replace('B5,x pcs', 'B5,5 pcs'));
  expect(await admin.by('Item', 'sku')).toMatchObject({ B1: { qty: 1 }, B2: { qty: 2 }, B5: { qty: 5 } });
});

test('a warning stores the value that comes with it, or else the cell as it is', async () => {
  const qty = await through(`throw new CustomLogicWarningException('Check it.', value === 'few' ? 3 : undefined)`);
  const job = await admin.mustLoad('Item', 'sku,qty\nC1,few\nC2,7\n', { mapping: { qty } });
  expect(await problems(admin, job, 'warning')).toEqual([1, 2].map((row) => `${row} warning qty converter_warning`));
  expect(await admin.by('Item', 'sku')).toMatchObject({ C1: { qty: 3 }, C2: { qty: 7 } });
});

test('a script that takes its sandbox down fails only its own row', async () => {
  const note = await through(
    `const all = []; while (value === 'bad') all.push(new Array(1e6).fill(1)); return value + '!'`,
  );
  const job = await admin.load('Item', 'sku,note\nD1,a\nD2,bad\nD3,c\n', { mapping: { note } });
  expect(await problems(admin, job)).toEqual(['2 failed note converter_failed']);
  expect(await admin.by('Item', 'sku')).toMatchObject({ D1: { note: 'a!' }, D3: { note: 'c!' } });
});

test.for([
  ['read the model being imported', `application.records.count('Item')`, /cannot read Item/],
  ['create a record', `application.records.create('Region', { name: 'New' })`, /cannot write Region/],
  ['update a record', `application.records.update('Region', 1, { name: 'New' })`, /cannot write Region/],
  ['delete a record', `application.records.delete('Region', 5)`, /cannot write Region/],
  ['create a file', `application.files.create({ name: 'a.txt', data: 'a' })`, /cannot write/],
])('a converter cannot %s', async ([, call, message]) => {
  const job = await admin.load('Item', 'sku,qty\nE1,1\n', {
    mapping: { qty: await through(`await ${call}; return 1`) },
  });
  expect(await messages(admin, job)).toEqual([expect.stringMatching(message)]);
});

test("others may name only an IMPORT_CONVERTER, which has the submitter's rights", async () => {
  const clerk = await admin.newUser('clerk', { Item: ['POST'] });
  const code = `return application.records.count('Region')`;
  const logicType = (await admin.by('DynamicLogicType', 'name')).IMPORT_CONVERTER;
  const load = async (client, more) =>
    client.load('Item', 'sku,qty\nF1,x\n', { mapping: { qty: { converter: await converter(admin, code, more) } } });
  expect((await load(clerk)).error).toMatch(/no DynamicLogic of the type IMPORT_CONVERTER/);
  expect(await messages(clerk, await load(clerk, { logicType }))).toEqual([expect.stringMatching(/may not .*Region/)]);
  await load(admin);
  expect((await item(admin, 'F1')).qty).toBe(5);
});

test('a converter sees no secret, and converts none', async () => {
  const name = await through('return Object.keys(row).join()');
  const file = 'username,Word,Old password,name\nann,a-long-password,old,x\n';
  const mapping = { Word: 'password', 'Old password': null, name };
  expect(
    (await admin.load('User', file, { mapping: { ...mapping, Word: { ...name, column: 'password' } } })).error,
  ).toMatch(/"Word" holds secrets/);
  await admin.mustLoad('User', file, { mapping });
  expect((await admin.by('User', 'username')).ann.name).toBe('username,name');
});

test.for([
  ['unknown logic', 'note', /"note" names the converter "nowhere"/],
  ['a file column', 'note(F)', /holds files/],
  ['DELETE_FLAG', 'DELETE_FLAG', /takes no converter/],
])('a converter with %s refuses the file', async ([, column, error]) => {
  const job = await admin.load('Item', 'sku,note\nG1,\n', { mapping: { note: { column, converter: 'nowhere' } } });
  expect(job).toMatchObject({ status: 'FAILED', error: expect.stringMatching(error) });
  expect(await item(admin, 'G1')).toBeUndefined();
});
