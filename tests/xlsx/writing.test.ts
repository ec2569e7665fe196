import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeWorkbook } from '../../core/exports/xlsx-writer.ts';
import { openArchive } from '../../core/imports/read/xlsx/archive.ts';
import { canonicalDecimal } from '../../core/values/numbers.ts';
import { cellsOf, detect, LIMITS, recordsOf, sourceOf } from './workbooks.ts';

const HEAD = { sheet: 'Item', header: ['a'] };

async function* pagesOf(...pages) {
  yield* pages;
}

const written = (rows, head = HEAD) => buffer(writeWorkbook(head, pagesOf([], rows)));

test('reading what was written gives the same values', async () => {
  const awkward = fc.constantFrom('_x0041_', '_x0041', '_', '\r', '\n', '\x01', '\uffff', ' ', '=', '<', '&', ']]>');
  const texts = fc.oneof(
    fc.string({ unit: 'binary' }).filter((text) => !text.includes('\0')),
    fc.string({ unit: awkward }),
  );
  const moments = fc
    .date({ min: new Date('1900-03-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true })
    .map((date) => date.toISOString().slice(0, 23));
  const decimals = fc
    .tuple(fc.oneof(fc.integer(), fc.bigInt(-(10n ** 20n), 10n ** 20n)), fc.integer({ min: -20, max: 8 }))
    .map(([digits, power]) => canonicalDecimal(`${digits}e${power}`, undefined));
  const cell = fc.oneof(
    fc.constant([null, '']),
    texts.map((text) => [text, text]),
    fc.boolean().map((value) => [value, String(value)]),
    decimals.map((number) => [{ number }, number]),
    moments.map((text) => [{ date: text.slice(0, 10) }, text.slice(0, 10)]),
    moments.map((text) => [{ dateTime: text }, text.replace(/(T00:00:00)?\.000$/, '')]),
  );
  const table = fc.array(fc.array(cell, { minLength: 4, maxLength: 4 }));
  const property = fc.asyncProperty(table, async (rows) => {
    const header = ['key', 'a', 'b', 'c', 'd'];
    const side = (index) => rows.map((cells) => ['k', ...cells.map((pair) => pair[index])]);
    expect(await cellsOf(written(side(0), { sheet: 'Item', header }))).toEqual([header, ...side(1)]);
  });
  await fc.assert(property, { seed: 5, numRuns: 60 });
});

test('what a spreadsheet cannot hold exactly is text', async () => {
  const numbers = ['1000000000000000', '0.1234567890123456', '1e-320', 'NaN'];
  const times = ['2024-01-02T03:04:05.123456', '2024-01-02T03:04:05+02:00', '1900-02-28T10:00:00', '2023-02-30'];
  const exact = [{ number: '999999999999999' }, { number: '12.50' }, { dateTime: '2024-01-02 03:04:05.120000' }];
  const cells = [...exact, ...numbers.map((number) => ({ number })), ...times.map((dateTime) => ({ dateTime }))];
  expect((await recordsOf(written([cells])))[1]).toEqual({
    line: 2,
    cells: ['999999999999999', '12.5', '2024-01-02T03:04:05.120', ...numbers, ...times],
    numbers: [0, 1],
  });
});

test('the header is frozen, and text is no formula', async () => {
  const archive = await openArchive(sourceOf(await written([['=1+1']])), LIMITS);
  const xml = String(await buffer(archive.read('xl/worksheets/sheet1.xml')));
  expect(xml).toMatch(/<pane ySplit="1"[^>]* state="frozen"/);
  expect(xml).toMatch(/t="inlineStr"><is><t[^>]*>=1\+1</);
});

test.each([
  ['R&D "a/b"', 'R&D "a_b"'],
  ['x'.repeat(40), 'x'.repeat(31)],
  ['History', 'History_'],
  ['', 'Sheet1'],
])('the sheet name %s becomes %s', async (sheet, expected) => {
  expect((await detect(written([], { ...HEAD, sheet }))).format.sheet).toBe(expected);
});

test("refuses what is past Excel's limits", async () => {
  expect((await cellsOf(written([['x'.repeat(32_767)]])))[1][0]).toHaveLength(32_767);
  await expect(written([['x'.repeat(32_768)]])).rejects.toThrow('Cell A2 has 32768 characters');
  await expect(written([Array(16_385).fill(null)])).rejects.toThrow('16384 columns');
  await expect(written(Array(1_048_576).fill([]))).rejects.toMatchObject({
    kind: 'tooLarge',
    message: expect.stringContaining('1048575 rows'),
  });
});

test('takes pages as the bytes are taken, and closes its source when the consumer stops', async () => {
  let pages = 0;
  let isClosed = false;
  async function* endless() {
    try {
      for (;;) yield [[createHash('shake256', { outputLength: 10_000 }).update(String(pages++)).digest('hex')]];
    } finally {
      isClosed = true;
    }
  }
  let size = 0;
  for await (const bytes of writeWorkbook(HEAD, endless())) {
    size += bytes.length;
    if (size > 100_000) break;
    for (let turn = 0; turn < 200; turn++) await new Promise(setImmediate);
  }
  expect(isClosed).toBe(true);
  expect(pages).toBeLessThan(200);
});

test.each([0, 20_000])('passes on a failure of its source after %i rows', async (count) => {
  const failure = new Error('connection lost');
  async function* failing() {
    yield Array(count).fill(['a']);
    throw failure;
  }
  await expect(buffer(writeWorkbook(HEAD, failing()))).rejects.toBe(failure);
});
