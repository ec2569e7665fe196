import { expect, test } from 'vitest';
import { readLong } from '../../core/values/numbers.ts';
import { cellsOf, number, recordsOf, row, text, typed, workbookOf } from './workbooks.ts';

async function shown(cell, options) {
  return (await cellsOf(workbookOf(row(cell), options)))[0][0];
}

test('joins the runs of a text without its phonetic ones, and undoes escapes', async () => {
  const rich = '<r><rPr><b/></rPr><t>東</t></r> <r><t>京 </t></r><rPh sb="0" eb="2"><t>トウキョウ</t></rPh>';
  const strings = [rich, '', '<t>a_x000D_\nb _x005F_x0041_ _xD83D__xDE00_ _xD83D_ &amp;<![CDATA[<]]></t>'];
  const cells = [typed('s', 0), typed('s', 1), typed('s', 2), `<c t="inlineStr"><is>${rich}</is></c>`, text('NULL')];
  expect(await recordsOf(workbookOf(row(...cells), { strings }))).toEqual([
    { line: 1, cells: ['東京 ', '', 'a\r\nb _x0041_ 😀 _xD83D_ &<', '東京 ', 'NULL'] },
  ]);
});

test('reads booleans and the results of formulas', async () => {
  const formulas = '<c><f>1+1</f><v>2</v></c><c t="str"><f>""</f><v/></c><c t="str"><f>A1</f><v>0042</v></c>';
  expect(await recordsOf(workbookOf(row(typed('b', 1), typed('b', 0), formulas)))).toEqual([
    { line: 1, cells: ['true', 'false', '2', '', '0042'], numbers: [2] },
  ]);
});

test.each([
  ['<c><f>1+1</f></c>', 'has a formula with no saved result'],
  ['<c><f>1+1</f><v/></c>', 'has a formula with no saved result'],
  ['<c t="str"><f>A1</f></c>', 'has a formula with no saved result'],
  ['<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', 'holds the error "#DIV/0!"'],
  [number('0x10'), 'is marked as a number'],
  [number('1e999'), 'is marked as a number'],
  [typed('b', 2), 'is marked as true or false'],
  [number(20240115, 1), 'is formatted as a date'],
])('%s gives its cause in place of a value', async (cell, cause) => {
  expect(await recordsOf(workbookOf(row('<c/>', cell) + row(text('next')), { formats: [14] }))).toEqual([
    { line: 1, cells: ['', expect.stringContaining(`#UNREAD! Cell B1 ${cause}`)] },
    { line: 2, cells: ['next', ''] },
  ]);
});

test.each([
  ['0.30000000000000004', 0, '0.3'],
  ['19.989999999999998', 0, '19.99'],
  ['-1.5E-7', 0, '-0.00000015'],
  ['-0', 0, '0'],
  ['1.2E+11', 11, '120000000000'],
  ['999999999999999', 0, '999999999999999'],
  ['0.15', 9, '0.15'],
  ['42', '00000', '00042'],
  ['-42', '00000', '-00042'],
  ['41.99999999999999999', '00000', '00042'],
  ['4.25', '00000', '4.25'],
  ['12345678', '00000\\-0000', '012345678'],
  ['5', '0.00', '5'],
  ['5', '#,##0 "days";[Red]-0', '5'],
  ['5', '[Red]General\\ \\h', '5'],
  ['5', '_-* #,##0.00\\ [$USD]_-', '5'],
  ['45351', 14, '2024-02-29'],
  ['45351', 31, '2024-02-29'],
  ['45351', '[$-F800]dddd\\,\\ mmmm', '2024-02-29'],
  ['45351', 'MM', '2024-02-29'],
  ['45351.75', 14, '2024-02-29T18:00:00'],
  ['45351.75', 20, '2024-02-29T18:00:00'],
  ['45351.999999999', 22, '2024-03-01'],
  ['45351.5000014236', 'yyyy-mm-dd hh:mm:ss.000', '2024-02-29T12:00:00.123'],
  ['1', 14, '1900-01-01'],
  ['59', 14, '1900-02-28'],
  ['60', 14, '1900-02-29'],
  ['61', 14, '1900-03-01'],
  ['-1', 14, '1899-12-29'],
  ['2958465', 14, '9999-12-31'],
  ['0', 21, '00:00:00'],
  ['0.4375', 'h:mm AM/PM', '10:30:00'],
  ['1.5', 46, '36:00:00'],
  ['-0.0625', '[mm]:ss', '-01:30:00'],
])('the number %s under the format %s is %s', async (value, format, expected) => {
  expect(await shown(number(value, 1), { formats: [format] })).toBe(expected);
});

test('counts days from 1904 where the workbook does', async () => {
  const file = workbookOf(row(number(0, 1), number(60, 1), number(43889.5, 1), number(0.5, 2)), {
    formats: [14, 20],
    is1904: true,
  });
  expect(await cellsOf(file)).toEqual([['1904-01-01', '1904-03-01', '2024-02-29T12:00:00', '12:00:00']]);
});

test.each([
  ['2024-02-29', '2024-02-29'],
  ['2024-02-29T00:00:00', '2024-02-29'],
  ['2024-02-29T10:29:59.99999979', '2024-02-29T10:30:00'],
  ['2024-02-29T10:30:00+02:00', '2024-02-29T10:30:00+02:00'],
  ['2024-02-30T10:30:00', '2024-02-30T10:30:00'],
  ['10:30:00.250', '10:30:00.250'],
])('the ISO cell %s is %s', async (value, expected) => {
  expect(await shown(typed('d', value))).toBe(expected);
});

test.each(['1234567890123456', '1.2345678901234568E+17', '1E+15', '-4111111111111110', '999999999999999.9'])(
  '%s is too long to be exact, and is refused as rounded',
  async (value) => {
    expect(readLong(await shown(number(value)), {})).toMatchObject({ code: 'rounded_number' });
  },
);

test('spells only number cells with the decimal mark of the format', async () => {
  const file = workbookOf(row(number(1.234), text('1.5'), number(0.5000014236, 1)), { formats: [21] });
  expect(await recordsOf(file, { decimalSeparator: ',' })).toEqual([
    { line: 1, cells: ['1,234', '1.5', '12:00:00.123'], numbers: [0] },
  ]);
});

test('keeps rows and cells in their places, and passes over blank rows', async () => {
  const rows = `<row r="3"><c r="B3"><v>1</v></c><c><v>2</v></c><c r="XFD3" s="1"/></row>
    ${row(text(' '))}<row r="70"><c r="A70"><v>3</v></c></row>${row(number(4))}`;
  expect(await recordsOf(workbookOf(rows))).toMatchObject([
    { line: 3, cells: ['', '1', '2'] },
    { line: 70, cells: ['3', '', ''] },
    { line: 71, cells: ['4', '', ''] },
  ]);
});

test('a million styled empty rows count for nothing', async () => {
  const rows = row(text('a')) + '<row s="1"><c s="1"/></row>'.repeat(1_000_000) + row(text('b'));
  expect(await recordsOf(workbookOf(rows, { formats: [14] }))).toEqual([
    { line: 1, cells: ['a'] },
    { line: 1_000_002, cells: ['b'] },
  ]);
});
