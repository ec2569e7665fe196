import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readWorkbook } from '../../core/imports/read/xlsx/workbook.ts';
import {
  cellsOf,
  detect,
  LIMITS,
  number,
  partsOf,
  recordsOf,
  row,
  sourceOf,
  text,
  typed,
  workbookOf,
  zipOf,
} from './workbooks.ts';

const FORMAT = { kind: 'xlsx', sheet: 'Data', sheets: ['Data'] };
const SAMPLE = partsOf(
  { Data: `<row r="2"><c r="A2" t="s"><v>0</v></c>${number(45351, 1)}${text('b')}<c><f>1</f><v>1.5</v></c></row>` },
  { strings: ['<t>é😀</t>'], formats: ['yyyy-mm-dd'] },
);
const SAMPLE_CELLS = [['é😀', '2024-02-29', 'b', '1.5']];

const refusal = (words) => ({ code: 'bad_file', message: expect.stringContaining(words) });
const changed = (change) => Object.fromEntries(Object.entries(SAMPLE).map(([name, xml]) => [name, change(xml)]));
const manyRows = (count) => Array.from({ length: count }, (_, index) => row(number(index))).join('');

describe('sheets', () => {
  const sheets = { Lists: row(text('l')), Orders: row(text('o')), Blank: row('<c s="0"/>'), Notes: row(text('n')) };
  const file = zipOf(partsOf(sheets, { hidden: ['Lists'] }));

  test('the first visible one is read, and the others with content are named', async () => {
    expect(await detect(file)).toEqual({
      format: { kind: 'xlsx', sheet: 'Orders', sheets: ['Lists', 'Orders', 'Blank', 'Notes'] },
      warnings: ['Only the sheet "Orders" is read. Set sheet to import another that has content: "Lists", "Notes".'],
    });
  });

  test.each(['Notes', 'notes', '4'])('%s chooses one, with no warning', async (sheet) => {
    expect(await cellsOf(file, { sheet })).toEqual([['n']]);
    expect((await detect(file, sheet)).warnings).toEqual([]);
  });

  test('a name comes before a number', async () => {
    expect(await cellsOf(zipOf(partsOf({ 2: row(text('a')), B: row(text('b')) })), { sheet: '2' })).toEqual([['a']]);
  });

  test.each(['Order', '0', '5'])('the unknown sheet %s lists the names', async (sheet) => {
    await expect(detect(file, sheet)).rejects.toMatchObject(refusal('"Lists", "Orders", "Blank", "Notes"'));
  });

  test('an empty first sheet points to the ones with content', async () => {
    await expect(detect(zipOf(partsOf({ A: '', B: row(text('b')) })))).rejects.toMatchObject(refusal('content: "B"'));
  });

  test('a broken sheet does not stop another', async () => {
    expect(await cellsOf(zipOf(partsOf({ A: row(text('a')), B: '<row>' })))).toEqual([['a']]);
  });
});

describe('packaging', () => {
  test.each([
    ['prefixed names', () => zipOf(changed((xml) => xml.replace(/<(\/?)(\w)/g, '<$1x:$2')))],
    ['indented XML', () => zipOf(changed((xml) => xml.replaceAll('><', '>\n  <')))],
    ['UTF-16', () => zipOf(changed((xml) => Buffer.from(`\ufeff${xml}`, 'utf16le')))],
    ['stored entries', () => zipOf(SAMPLE, { compress: false })],
    ['ZIP64', () => zipOf(SAMPLE, { forceZip64Format: true })],
  ])('reads %s, in chunks of any size', async (_, build) => {
    expect(await cellsOf(build(), { chunkSize: 3 })).toEqual(SAMPLE_CELLS);
  });

  test('other zips are no workbooks', async () => {
    expect(await detect(zipOf({ 'a.csv': 'a,b' }))).toBeUndefined();
    expect(await detect(zipOf({ ...SAMPLE, 'xl/workbook.xml': '<w:document/>' }))).toBeUndefined();
  });

  test('a binary workbook is named', async () => {
    const parts = { '_rels/.rels': SAMPLE['_rels/.rels'].replace('.xml', '.bin'), 'xl/workbook.bin': '\0' };
    await expect(detect(zipOf(parts))).rejects.toMatchObject(refusal('.xlsb'));
  });

  test('gives the first rows before it has fetched the rest', async () => {
    const bytes = await zipOf(partsOf({ Data: manyRows(100_000) }), { compress: false });
    const source = sourceOf(bytes, 4096);
    let fetched = 0;
    async function* range(start, end) {
      for await (const chunk of source.range(start, end)) {
        fetched += chunk.length;
        yield chunk;
      }
    }
    for await (const _ of readWorkbook({ ...source, range }, FORMAT, LIMITS)) break;
    expect(fetched).toBeLessThan(bytes.length / 10);
  });

  test('an outage of the store, at any read, is not blamed on the file', async () => {
    const source = sourceOf(await zipOf(SAMPLE));
    const outage = new Error('connection lost');
    for (let failing = 0; ; failing++) {
      let reads = 0;
      async function* range(start, end) {
        if (reads++ === failing) throw outage;
        yield* source.range(start, end);
      }
      const result = await Array.fromAsync(readWorkbook({ ...source, range }, FORMAT, LIMITS)).catch((error) => error);
      if (reads <= failing) break;
      expect(result).toBe(outage);
    }
  });
});

describe('limits', () => {
  const long = `<t>${'x'.repeat(1_000_000)}</t>`;

  test.each([
    ['MILLRACE_MAX_COLUMNS', () => workbookOf(row('<c r="D1"><v>1</v></c>')), { columns: 3 }],
    ['MILLRACE_MAX_CELL_BYTES', () => workbookOf(row(text('ééé'))), { cellBytes: 5 }],
    ['MILLRACE_MAX_CELL_BYTES', () => workbookOf(row(typed('s', 0)), { strings: [long] }), { cellBytes: 5 }],
    ['MILLRACE_MAX_CELL_BYTES', () => workbookOf(`<row a="${'x'.repeat(2_000_000)}`), { cellBytes: 5 }],
    ['MILLRACE_MAX_UNPACKED_BYTES', () => workbookOf(manyRows(1000)), { unpackedBytes: 10_000 }],
    [
      'MILLRACE_MAX_UNPACKED_BYTES',
      () => workbookOf(row(typed('s', 0)).repeat(20), { strings: [long] }),
      { unpackedBytes: 10_000_000 },
    ],
    ['different texts', () => workbookOf('', { strings: Array(17).fill(long) }), { unpackedBytes: 100_000_000 }],
  ])('a refusal names %s', async (words, build, limits) => {
    await expect(recordsOf(build(), limits)).rejects.toMatchObject(refusal(words));
  });

  test('a row at the limits is read', async () => {
    const file = workbookOf(row(text('ééé'), text('b')));
    expect(await cellsOf(file, { cellBytes: 6, columns: 2 })).toEqual([['ééé', 'b']]);
  });

  test('a false size in the zip does not get past the limit', async () => {
    const bytes = await workbookOf(manyRows(10_000));
    bytes.writeUInt32LE(10, bytes.lastIndexOf('PK\x01\x02') + 24);
    await expect(recordsOf(bytes, { unpackedBytes: 10_000 })).rejects.toMatchObject(refusal('MAX_UNPACKED_BYTES'));
  });
});

describe('damage', () => {
  test.each([
    ['<row><c></row>', 'not well-formed'],
    [row(text('&nbsp;')), 'not well-formed'],
    ['<a>'.repeat(100), 'nested too deeply'],
    ['<row r="2"/><row r="2"/>', 'row 2 follows row 2'],
    [row('<c r="1"/>'), 'no cell address'],
    [row('<c r="A1"><v>1</v></c>'.repeat(2)), 'A1 appears twice'],
    [row(typed('s', 0)), 'the text of cell A1 is missing'],
    [row(typed('x', 0)), 'unknown type'],
  ])('%s is refused', async (rows, words) => {
    await expect(recordsOf(workbookOf(rows))).rejects.toMatchObject(refusal(words));
  });

  async function readOrRefused(file) {
    const records = await recordsOf(file).catch((error) => {
      expect(error).toMatchObject({ code: 'bad_file' });
    });
    return records?.map(({ cells }) => cells);
  }
  const runs = { seed: 5, numRuns: 100 };

  test('random bytes are refused', async () => {
    const property = fc.asyncProperty(fc.uint8Array({ maxLength: 200, size: 'max' }), async (bytes) => {
      expect(await readOrRefused(Buffer.concat([Buffer.from('PK\x05\x06'), bytes]))).toBeUndefined();
    });
    await fc.assert(property, runs);
  });

  test.each([true, false])('a changed byte never changes a value (compressed: %s)', async (compress) => {
    const whole = await zipOf(SAMPLE, { compress });
    const property = fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (at, byte) => {
      const bytes = Buffer.from(whole);
      bytes[at] = byte;
      expect([undefined, SAMPLE_CELLS]).toContainEqual(await readOrRefused(bytes));
      expect(await readOrRefused(whole.subarray(0, at))).toBeUndefined();
    });
    await fc.assert(property, runs);
  });

  test('changed XML is read or refused', async () => {
    const part = fc.constantFrom(...Object.keys(SAMPLE), 'xl/sheet0.xml', 'xl/sheet0.xml');
    const insert = fc.oneof(fc.string(), fc.constantFrom('-', '9e99', '<c/>', '<v>', '<row/>', '<si/>', '_x0000_'));
    const property = fc.asyncProperty(part, fc.nat(), fc.nat(3), insert, async (name, place, length, inserted) => {
      const xml = SAMPLE[name];
      const at = place % xml.length;
      await readOrRefused(zipOf({ ...SAMPLE, [name]: xml.slice(0, at) + inserted + xml.slice(at + length) }));
    });
    await fc.assert(property, runs);
  });
});
