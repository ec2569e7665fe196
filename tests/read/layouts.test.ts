import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { detect } from './detecting.ts';

test.each([
  ['sku;name\nA;Bolt, large, zinc', ';', ['A', 'Bolt, large, zinc']],
  ['sku\tname\nA\ta;b|c', '\t', ['A', 'a;b|c']],
  ['sku|name\nA|a,b', '|', ['A', 'a,b']],
  ['"sku";"name"\n"A";"a,b"', ';', ['A', 'a,b']],
  ['Nr;Preis, netto\n1;2\n3;4', ';', ['1', '2']],
  ['sep=:\nsku:name\nA:a,b', ':', ['A', 'a,b']],
  ['name\na;b\nc;d', ',', ['a;b']],
  ['Bezeichnung\na|b\nc|d', ',', ['a|b']],
  ['; sku;name\nsku,name\n; x;y\nA,B', ',', ['A', 'B']],
  ['sku;name\n;B', ';', ['', 'B']],
])('%j is split at %j', async (file, delimiter, row) => {
  const { format, rows, warnings } = await detect(file);
  expect([format.delimiter, rows[1], warnings]).toEqual([delimiter, row, []]);
});

test('the option wins over a sep line, which is still no header', async () => {
  expect((await detect('sep=;\nsku,name', { options: { delimiter: ',' } })).rows).toEqual([['sku', 'name']]);
});

test('titles need not be CSV, and are named in a warning', async () => {
  const { records, warnings } = await detect('"Stock, list\nname\n\nsku;name\nA;"x"');
  expect(records.map(({ line }) => line)).toEqual([4, 5]);
  expect(warnings).toEqual([expect.stringMatching(/header is on line 4.*line 1 .*Stock, list.*line 2 \("name"\)/)]);
});

test('a header that names no field yet is told from its title by width', async () => {
  expect((await detect('Lager\nNr;Ort;Menge\n1;a;2\n')).rows[0]).toEqual(['Nr', 'Ort', 'Menge']);
});

test('the earliest of equal headers wins, unless headerRow names the physical line', async () => {
  const file = 'sku,name\n\n; note\nsku,qty\nA,1';
  expect((await detect(file)).rows).toHaveLength(3);
  expect(await detect(file, { options: { headerRow: 4 } })).toMatchObject({
    rows: [
      ['sku', 'qty'],
      ['A', '1'],
    ],
    warnings: [expect.stringContaining('line 1 ("sku name")')],
  });
  for (const headerRow of [2, 9]) {
    expect((await detect(file, { options: { headerRow } })).refusal).toContain(`Line ${headerRow} holds no header`);
  }
});

test('a backslash and quote is judged by the width of the header, not the title', async () => {
  const { rows } = await detect('Stock, by, shelf\nsku,name\nA,"\\"x\\""\n"12\\", blue",B');
  expect(rows.slice(1)).toEqual([
    ['A', '"x"'],
    ['12", blue', 'B'],
  ]);
});

test('a Data Loader file keeps its first line, and fixed widths keep their spaces', async () => {
  expect((await detect('aashtowareprojectdataloader , CSV\nsku,name\nItem,a;b')).rows).toHaveLength(3);
  const fixed = await detect('AASHTOWareProjectDataLoader \r\n\r\nItem  "a,b \r\n;x', { chunkSizes: [1] });
  expect(fixed.records).toEqual([
    { line: 1, cells: ['AASHTOWareProjectDataLoader '] },
    { line: 3, cells: ['Item  "a,b '] },
    { line: 4, cells: [';x'] },
  ]);
});

const packed = gzipSync(`sku,name\n${'A,Bolt\n'.repeat(1000)}`);

test.each(
  [
    ['', /is empty/],
    ['%PDF-1.7\n', /is a PDF/],
    [Buffer.from('d0cf11e0a1b11ae10000', 'hex'), /\.xls.*encrypted/],
    [Buffer.from(`504b0506${'00'.repeat(18)}`, 'hex'), /zip archive/],
    [Buffer.from('89504e470d0a1a0a', 'hex'), /an image/],
    [Buffer.from('ffd8ffe00010', 'hex'), /an image/],
    [iconv.encode('\ufeffsku', 'utf-32le'), /UTF-32/],
    ['sku,name\nA,\0\n', /Line 2 holds a NUL/],
    [gzipSync('%PDF-1.7'), /in this gzip is a PDF/],
    [packed.subarray(0, -4), /cut off/],
    [Buffer.concat([packed.subarray(0, -8), Buffer.alloc(8, 1)]), /corrupt/],
  ].map(([file, message]) => [message, file]),
)('a file is refused with %s', async (message, file) => {
  expect((await detect(file)).refusal).toMatch(message);
});

test.each([
  ['MILLRACE_MAX_CELL_BYTES', { cellBytes: 8 }, 'sku,name\nA,123456789'],
  ['MILLRACE_MAX_CELL_BYTES', { cellBytes: 8 }, 'sku,name\nA,"123456789"'],
  ['MILLRACE_MAX_COLUMNS', { columns: 2 }, 'sku;name;qty\nA;B;1'],
  ['MILLRACE_MAX_UNPACKED_BYTES', { unpackedBytes: 7000 }, packed],
])('past %s, the refusal names it', async (setting, limits, file) => {
  expect((await detect(file, { limits })).refusal).toContain(setting);
  expect((await detect(file)).refusal).toBeUndefined();
});

const WORDS = {
  'utf-8': ['Müller', '北京', '🙂'],
  'utf-16le': ['Müller', '北京', '🙂'],
  'utf-16be': ['Müller', '北京', '🙂'],
  'windows-1252': ['Müller', 'crème', 'São', '€'],
  'windows-1251': ['Москва', 'болт', 'Сталь'],
  gb18030: ['北京市', '螺丝', '公司'],
  shift_jis: ['東京都', 'ボルト', '表示'],
};

test('a table comes back in any encoding, separator, line ending, title and packing', async () => {
  const files = fc.constantFrom(...Object.keys(WORDS)).chain((encoding) => {
    const cell = fc.array(fc.constantFrom(...WORDS[encoding], ...',;|\t"\n7'), { maxLength: 4 });
    return fc.record({
      encoding: fc.constant(encoding),
      names: fc.array(
        cell.map((parts) => parts.join(' ')),
        { maxLength: 5 },
      ),
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      newline: fc.constantFrom('\n', '\r\n', '\r'),
      titles: fc.subarray(['Stock, all; shelves', '', 'A "quoted" word', 'name']),
      mark: fc.constantFrom('', encoding.startsWith('utf') ? '\ufeff' : ''),
      gzip: fc.boolean(),
      chunkSizes: fc.array(fc.integer({ min: 1, max: 40 }), { maxLength: 3 }),
    });
  });
  const write = (cell) => (/[",;|\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const property = fc.asyncProperty(
    files,
    async ({ encoding, names, delimiter, newline, titles, mark, gzip, chunkSizes }) => {
      const rows = [['sku', 'name'], ...names.map((name, index) => [`A${index}`, name])];
      const lines = [...titles, ...rows.map((row) => row.map(write).join(delimiter))];
      const bytes = iconv.encode(mark + lines.join(newline), encoding);
      expect(await detect(gzip ? gzipSync(bytes) : bytes, { chunkSizes })).toMatchObject({ rows });
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test('random bytes are read or refused, and never replaced', async () => {
  const starts = fc.constantFrom('', '1f8b0800', '504b0304', 'fffe', '736b750a', '7365703d');
  const bodies = fc.array(fc.oneof(fc.constantFrom(0, 0x0a, 0x22, 0x2c, 0x3b, 0x61, 0x81), fc.nat(0xfc)), {
    maxLength: 60,
  });
  const property = fc.asyncProperty(starts, bodies, async (start, body) => {
    const { rows = [] } = await detect(Buffer.concat([Buffer.from(start, 'hex'), Buffer.from(body)]));
    expect(rows.join()).not.toMatch(/[\0\ufffd]/);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

test.each([1, 2, 3, 100])('an escaped quote is found in chunks of %i bytes', async (size) => {
  const { format, rows } = await detect('sku,name\nA,"a 5\\" nail"\n', { chunkSizes: [size] });
  expect([format.escape, rows[1]]).toEqual(['backslash', ['A', 'a 5" nail']]);
});
