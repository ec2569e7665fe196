import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { item, refusal, stockTenant } from '../imports/stock.ts';
import { millrace, scratchFolder } from '../support/process.ts';
import { inspect, inspectPath, proposals } from './inspecting.ts';

const admin = await stockTenant();
await admin.define({
  Task: {
    title: { type: 'STRING', nullable: false },
    done: { type: 'BOOLEAN', nullable: false, default: false },
    note: 'STRING',
  },
});
const stored = () =>
  admin.sql('select (select count(*) from _files) as files, (select count(*) from "ImportRecord") as imports');

test('a refused header gets proposals that import as they are, and nothing is stored', async () => {
  const file = 'SKU,Prise,Quantity,Region code,Zzz\nA1,1.50,2,N,x\nA2,1.50,3,S,\n';
  const before = await stored();
  const found = await inspect(admin, 'Item', file);
  expect(await stored()).toEqual(before);
  expect(found).toMatchObject({
    model: 'Item',
    dialect: 'native',
    format: { delimiter: ',' },
    conventions: { timeZone: 'UTC' },
    rows: 2,
    keys: ['sku'],
    error: expect.stringContaining('no field "Prise"'),
  });
  expect(proposals(found)).toEqual([
    'SKU > sku exact',
    'Prise > price similar',
    'Quantity > qty similar',
    'Region code > region.code similar',
    'Zzz > null none',
  ]);
  expect(found.columns.map(({ samples }) => samples)).toEqual([['A1', 'A2'], ['1.50'], ['2', '3'], ['N', 'S'], ['x']]);
  expect(found.columns[3].alternatives).toContain('region.name');
  expect((await admin.load('Item', file)).status).toBe('FAILED');
  await admin.mustLoad('Item', file, found.options);
  expect(await item(admin, 'A2')).toMatchObject({ price: '1.50', qty: 3, region: { label: 'South' } });
});

test('no two columns get one field, and marked keys come before unique ones', async () => {
  const found = await inspect(admin, 'Item', 'sku,Prices,price,PRICE,Nam(*),note,note\n');
  expect(found.columns.map(({ column }) => column)).toEqual(['sku', null, 'price', null, 'name(*)', null, null]);
  expect(found).toMatchObject({
    rows: 0,
    keys: ['name'],
    warnings: expect.arrayContaining([expect.stringContaining('called "note"')]),
  });
});

test('a multipart upload names its model, and hears of required fields without a column', async () => {
  const form = new FormData();
  form.append('file', new Blob(['note\na\n']), 'Task_1.csv');
  expect(await admin.post('/api/imports/inspect', form)).toMatchObject({
    model: 'Task',
    error: null,
    keys: [],
    missingRequired: ['title'],
  });
});

test.for([
  ['User', 'username,password\nann,hunter2\n', {}],
  ['User', 'username,password,name\nann,x,hunter2,Ann\nhunter2,Bob\n', {}],
  ['User', 'username,Word\nann,hunter2\n', {}],
  ['User', 'username,name\nann,hunter2\n', { mapping: { name: 'password' } }],
  ['Item', 'sku,Login PW,Passwort,apiKey\nA,hunter2,hunter2,hunter2\n', { mapping: { Passwort: 'note' } }],
])('no secret is shown for %s %j', async ([model, file, options]) => {
  expect(JSON.stringify(await inspect(admin, model, file, options))).not.toContain('hunter2');
});

test('a fault further down is the error, and a file that cannot be opened is refused', async () => {
  const before = await stored();
  expect(await inspect(admin, 'Item', 'sku,note\nA,a\nB,"b\n')).toMatchObject({
    rows: null,
    error: expect.stringContaining('line 3'),
  });
  expect(await refusal(admin, 'POST', inspectPath({ model: 'Item' }), '')).toBe('422 bad_file');
  expect(await refusal(admin, 'POST', inspectPath({}), 'sku\nA\n')).toBe('400 model_required');
  expect(await stored()).toEqual(before);
});

test('it takes the right to import, and tells nothing of models that the caller cannot read', async () => {
  const clerk = await admin.newUser('clerk', { Item: ['POST'], Task: ['GET'] });
  expect(await refusal(clerk, 'POST', inspectPath({ model: 'Task' }), 'note\na\n')).toBe('403 forbidden');
  expect(JSON.stringify((await inspect(clerk, 'Item', 'sku,Region cod\nA,N\n')).columns)).not.toContain('region.');
});

test('millrace inspect prints the proposals and the command that uses them', async () => {
  const cwd = scratchFolder({ 'Item.csv': 'sku,Prise\nZ1,2.50\n', 'Bad.csv': 'foo\n1\n' });
  const run = (...args) =>
    millrace(['inspect', 'Item.csv', ...args], { cwd, env: { MILLRACE_URL: admin.url, MILLRACE_TOKEN: admin.token } });
  const [plain, mapped] = await Promise.all([run(), run('--json', '--key', 'price', '--mapping', '{"Prise":"price"}')]);
  const env = { MILLRACE_URL: admin.url, MILLRACE_TOKEN: admin.token };
  const hopeless = await millrace(['inspect', 'Bad.csv', '--model', 'Item'], { cwd, env });
  rmSync(cwd, { recursive: true });
  expect(hopeless.stdout).toContain('would be refused');
  expect(hopeless.stdout).not.toContain('millrace import');
  expect(plain.stdout).toMatch(/^Read with format "csv", [^{]*timeZone "UTC"$/m);
  expect(plain.code).toBe(2);
  expect(plain.stdout).toContain('"Prise" -> price (similar');
  expect(plain.stdout).toContain(`millrace import Item.csv --model Item --keys sku --mapping '{"Prise":"price"}'`);
  expect({ code: mapped.code, ...JSON.parse(mapped.stdout) }).toMatchObject({ code: 0, error: null, keys: ['price'] });
});

test('swapped letters are proposed, and hints are neither far-fetched nor repeated', async () => {
  expect((await inspect(admin, 'Item', 'sku,nmae\nA,b\n')).options.mapping).toEqual({ nmae: 'name' });
  const { error } = await inspect(admin, 'Item', 'A1,B1\n1,2\n');
  expect(error.match(/Did you mean|Choose from/g)).toEqual(['Choose from']);
  const mapping = { qty: { convertor: 'x' } };
  const { body } = await admin.request('POST', inspectPath({ model: 'Item', mapping }), 'qty\n1\n');
  expect(body.detail).toContain('an object with "converter"');
});
