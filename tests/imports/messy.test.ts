import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { number, row, text, workbookOf, zipOf } from '../xlsx/workbooks.ts';
import { failedCsv, problems, refusal } from './stock.ts';

const admin = await newTenant({
  ...STOCK,
  Shift: { day: 'LOCAL_DATE' },
  Plan: { name: 'STRING', shifts: { type: 'DOMAIN_OBJECT_LIST', to: 'Shift' }, day: 'LOCAL_DATE' },
});

/** A field of the items whose SKUs are the prefix and a number, in that order. */
async function stored(prefix, field) {
  const rows = await admin.sql(
    `select "${field}"::text as value from "Item" where sku ~ '^${prefix}\\d$' order by sku`,
  );
  return rows.map(({ value }) => value);
}

test.each(
  [
    [
      'a sep line and decimal commas',
      'sep=;\nSKU(*);Price\na1;3,5\na2;7\u00a0100,25\na3;2.500',
      {},
      ['3.50', '7100.25', '2500.00'],
    ],
    ['grouping by commas', 'sku,price\nb1,"2,500"\nb2,"1,000.5"', {}, ['2500.00', '1000.50']],
    ['a point in a comma file', 'sku,price\nc1,2.500', {}, ['2.50']],
    ['evidence in another column', 'sku|price|qty\nd1|2.500|1.000.000', {}, ['2500.00']],
    ['the options', 'sku\tprice\ne1\t2,500', { decimalSeparator: ',', delimiter: '\\t' }, ['2.50']],
    ['no evidence in a comma file', 'sku,price\nf1,"2,500"\nf2,4', {}, ['4.00'], ['1 failed price ambiguous_number']],
    ['no evidence in a semicolon file', 'sku;price\ng1;2.500\ng2;4', {}, ['4.00'], ['1 failed price ambiguous_number']],
    [
      'both marks',
      'sku,price\nh1,1.5\nh2,"3,25"\nh3,2.500\nh4,2.5',
      {},
      ['1.50', '2.50'],
      ['2 failed price bad_grouping', '3 failed price ambiguous_number'],
    ],
    ['extra cells, which are no evidence', 'sku,price\ni1,2.500,,\ni2,"3,5",x', {}, ['2.50'], ['2 failed extra_cells']],
  ].map((each) => [each[0], each]),
)('numbers with %s', async (_name, [, file, options, prices, failures = []]) => {
  const job = await admin.load('Item', file, options);
  expect(await stored(/\n(.)1/.exec(file)[1], 'price')).toEqual(prices);
  expect(await problems(admin, job, 'failed')).toEqual(failures);
});

test('each column has its own day order, and one without evidence gets a warning', async () => {
  const job = await admin.load('Item', 'sku,day,due\nj1,03/04/2025,03/04/2025 10:00\nj2,25/04/2025,');
  expect(await stored('j', 'day')).toEqual(['2025-04-03', '2025-04-25']);
  expect((await stored('j', 'due'))[0]).toContain('2025-03-04');
  expect(job.warnings).toEqual([expect.stringMatching(/"due" was read month-first.*dateFormat/)]);
});

test.each(['sku,day\nk1,04/25/2025\nk2,25/04/2025', 'sku;day\nk1;03/04/2025'])('%j needs dateFormat', async (file) => {
  expect((await admin.load('Item', file)).error).toMatch(/"day".*on line 2.*dateFormat/);
  expect(await stored('k', 'day')).toEqual([]);
});

test('dateFormat settles the order, with dashes too', async () => {
  await admin.mustLoad('Item', 'sku;day\nl1;03/04/2025', { dateFormat: 'DD/MM/YYYY' });
  await admin.mustLoad('Item', 'sku;day\nl2;03-04-2025', { dateFormat: 'MM-dd-yyyy HH:mm' });
  expect(await stored('l', 'day')).toEqual(['2025-04-03', '2025-03-04']);
});

test('dates in a list of lookups settle their column', async () => {
  await admin.mustLoad('Shift', 'day\n2025-04-03\n2025-04-25');
  await admin.mustLoad('Plan', 'name,shifts.day[:]\nApril,03/04/2025:25/04/2025');
  expect((await admin.records('Plan'))[0].shifts).toHaveLength(2);
});

test('the rows of failed.csv mean what they meant in the whole file', async () => {
  const job = await admin.load('Item', 'sku(*);price;day;qty\nm1;1,5;25/04/2025;1\nm2;2.500;03/04/2025;many');
  await admin.mustLoad('Item', (await failedCsv(admin, job)).replace('many', '2'));
  expect([(await stored('m', 'price'))[1], (await stored('m', 'day'))[1]]).toEqual(['2500.00', '2025-04-03']);
});

test('a workbook under a title keeps its own numbers, whatever mark its text cells use', async () => {
  const rows = [
    row(text('Prices')),
    row(text('sku'), text('price')),
    row(text('p1'), number(2.5)),
    row(text('p2'), text('1.000,75')),
  ];
  const job = await admin.mustLoad('Item', await workbookOf(rows.join('')));
  expect(await stored('p', 'price')).toEqual(['2.50', '1000.75']);
  expect(job.warnings).toEqual([expect.stringContaining('line 1 ("Prices")')]);
});

test('a zip that is no workbook is called a zip', async () => {
  expect((await admin.load('Item', await zipOf({ 'Item.csv': 'sku\nA' }))).error).toContain('is a zip archive');
});

test('inch marks do not merge rows', async () => {
  await admin.mustLoad('Item', 'sku,name\nn1,Hose 3" wide\nn2,Clip\nn3,Hose 5" wide');
  expect(await stored('n', 'name')).toEqual(['Hose 3" wide', 'Clip', 'Hose 5" wide']);
});

test('a packed Windows-1252 file under a title is read through its mapping', async () => {
  const file = iconv.encode('Bestand, Köln\r\n\r\nNr;Größe\r\no1;Tür – 9 €\r\n;\r\n', 'cp1252');
  const job = await admin.load('Item', gzipSync(file), { mapping: { Nr: 'sku(*)', Größe: 'name' } });
  expect(outcomes(job)).toEqual({ created: 1 });
  expect(await stored('o', 'name')).toEqual(['Tür – 9 €']);
  expect(job.warnings).toEqual([expect.stringContaining('WINDOWS-1252'), expect.stringContaining('Bestand, Köln')]);
});

test.each([
  'encoding=ebcdic',
  'delimiter=ab',
  'delimiter=%22',
  'escape=tilde',
  'headerRow=0',
  'dateFormat=dd/MM/yy',
  'dateFormat=yyyy-dd-MM',
  'decimalSeparator=x',
])('%s is a bad request', async (query) => {
  expect(await refusal(admin, 'POST', `/api/imports?model=Item&${query}`, 'sku\nA')).toMatch(/^400 /);
});

test('12.000 is no whole number until something shows the decimal mark', async () => {
  const job = await admin.load('Item', 'sku,qty\nq1,1.000\nq2,-12.000\nq3,7');
  expect(await problems(admin, job, 'failed')).toEqual([
    '1 failed qty ambiguous_number',
    '2 failed qty ambiguous_number',
  ]);
  const failed = await failedCsv(admin, job);
  expect(failed).toContain('decimalSeparator');
  expect(outcomes(await admin.load('Item', failed.replace('1.000', '1.00')))).toEqual({ created: 1, failed: 1 });
  await admin.mustLoad('Item', 'sku,qty\nq4,12.000', { decimalSeparator: ',' });
  await admin.mustLoad('Item', 'sku,qty\nq5,12.000\nq6,1.0');
  expect(await stored('q', 'qty')).toEqual(['1', '7', '12000', '12', '1']);
});

test.each([
  ['r1,"Big box\nr2,Tea\nr3,Pipe 5"', 2],
  ['r4,Clip\nr5,"Big box\r\nr6,Pipe 5"\nr7,Nut', 3],
  ['r8,"Ann Lee\n12 Main St\nSalem, OR"\nr9,"12 Main St\nSalem, OR"', undefined],
])('the cells of %j get a warning only if they hold rows', async (rows, line) => {
  const { warnings } = await admin.mustLoad('Item', `sku,name\n${rows}`);
  expect(warnings).toEqual(line ? [expect.stringMatching(`line ${line} .*look like rows`)] : []);
});

test.each([
  ['s', 'sku,name\r\ns1,Nut\r\n\x1a'],
  ['t', 'sku,name\nt1,Nut\x1a'],
])('a final Ctrl-Z is dropped (%s)', async (prefix, file) => {
  expect(outcomes(await admin.load('Item', file))).toEqual({ created: 1 });
  expect(await stored(prefix, 'name')).toEqual(['Nut']);
});

test.each([
  ['Markdown code fence', '```csv\nsku,name\nu1,Nut\nu2,Bolt\n```\n'],
  ['repeats the header', 'sku,name\nu3,Nut\n\ufeff"SKU","Name"\nu4,Bolt'],
])('a pasted line fails with %j', async (cause, file) => {
  const job = await admin.load('Item', file);
  expect(outcomes(job)).toEqual({ created: 2, failed: 1 });
  expect(await failedCsv(admin, job)).toContain(cause);
});

test.each([
  ['a web page (HTML)', '\n<!DOCTYPE html>\n<html><body>Sign in</body></html>'],
  ['a web page (HTML)', '<table><tr><td>sku</td></tr></table>'],
  ['XML', '<?xml version="1.0"?><items/>'],
  ['JSON', '[\n  {\n    "sku": "A"\n  }\n]'],
  ['JSON', '\ufeff{"sku":"A"}\n{"sku":"B"}'],
])('%s is called so', async (kind, file) => {
  expect((await admin.load('Item', file)).error).toContain(`The file is ${kind}.`);
});

test('a date left as a serial number is called so', async () => {
  const failed = await failedCsv(admin, await admin.load('Item', 'sku,day,due\nv1,45748,\nv2,,45748.5'));
  expect(failed.match(/spreadsheet's serial number/g)).toHaveLength(2);
});
