import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { writeWorkbook } from '../../core/exports/xlsx-writer.ts';
import { outcomes } from '../support/client.ts';
import { STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { number, partsOf, row, text, typed, workbookOf, zipOf } from './workbooks.ts';

const admin = await newTenant(STOCK);

const texts = (...values) => row(...values.map(text));

test('stores typed cells as their author meant them, under a title', async () => {
  const rows =
    texts('Stock list') +
    row() +
    texts('sku(*)', 'price', 'active', 'day', 'due', 'note') +
    row(
      number(42, 1),
      number('19.989999999999998'),
      typed('b', 0),
      number(45351, 2),
      number(45351.75, 2),
      text('NULL'),
    );
  const job = await admin.load('Item', await workbookOf(rows, { formats: ['00000', 14] }), { timeZone: 'Asia/Tokyo' });
  expect(outcomes(job)).toEqual({ created: 1 });
  const item = (await admin.by('Item', 'sku'))['00042'];
  expect(item).toMatchObject({ price: '19.99', active: false, day: '2024-02-29', note: null });
  expect(new Date(item.due)).toEqual(new Date('2024-02-29T09:00:00Z'));
});

test('number cells keep their value beside text with decimal commas', async () => {
  const rows = texts('sku(*)', 'price') + texts('comma', '12,75') + row(text('cell'), number(1.25));
  await admin.mustLoad('Item', await workbookOf(rows));
  expect(await admin.by('Item', 'sku')).toMatchObject({ comma: { price: '12.75' }, cell: { price: '1.25' } });
});

test('a bad cell fails its row alone, at its row in the sheet', async () => {
  const rows = `${texts('sku(*)', 'name', 'big', 'day')}
    <row r="5">${text('error')}${typed('e', '#DIV/0!')}</row>
    ${row('<c><f>A1</f></c>')}
    ${row(text('long'), '<c/>', number('1.2345678901234568E+17'))}
    ${row(text('leap'), '<c/><c/>', number(60, 1))}
    ${texts('nul', 'a_x0000_b')}
    ${texts('good')}`;
  const job = await admin.load('Item', await workbookOf(rows, { formats: [14] }));
  expect(outcomes(job)).toEqual({ created: 1, failed: 5 });
  expect((await admin.rows(job, 'failed')).map((failed) => [failed.line, JSON.stringify(failed)])).toEqual([
    [5, expect.stringContaining('Cell B5 holds the error')],
    [6, expect.stringContaining('no saved result')],
    [7, expect.stringContaining('rounded_number')],
    [8, expect.stringContaining('1900-02-29')],
    [9, expect.stringContaining('NUL')],
  ]);
});

test('imports the sheet that is asked for', async () => {
  const file = await zipOf(partsOf({ A: texts('code(*)') + texts('a'), B: texts('code(*)') + texts('b') }));
  await admin.mustLoad('Region', file, { sheet: '2' });
  expect(Object.keys(await admin.by('Region', 'code'))).toEqual(['b']);
});

test('imports a written workbook without losing a digit', async () => {
  async function* pages() {
    yield [['written', { number: '9223372036854775807' }, { number: '1234567890123456.78' }, { date: '1850-06-01' }]];
  }
  const header = ['sku(*)', 'big', 'price', 'day'];
  await admin.mustLoad('Item', await buffer(writeWorkbook({ sheet: 'Item', header }, pages())));
  expect((await admin.by('Item', 'sku')).written).toMatchObject({
    big: '9223372036854775807',
    price: '1234567890123456.78',
    day: '1850-06-01',
  });
});
