import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { PlainLines } from '../../core/imports/read/csv-plain-lines.ts';
import { scanRecord } from '../../core/imports/read/csv-record-scan.ts';
import { startOfNextLine } from '../../core/imports/read/csv-text.ts';
import { readRecords, readRecordsAgain } from '../../core/imports/read/file-format.ts';
import { sourceOf } from '../../core/imports/read/records.ts';
import { UnsplitRecord } from '../../core/imports/read/unsplit-record.ts';
import { limitsFrom } from '../../core/limits.ts';
import { cellsOf, encode, LIMITS, read } from './files.ts';

const seeded = { seed: 1, numRuns: 500 };
const chunkings = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 5 });

function texts(units: string[], maxLength: number) {
  return fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
}

function isFilled(row: string[]): boolean {
  return row.some((cell) => cell.trim() !== '');
}

test('what RFC 4180 writes is read back, with its lines, in any encoding and chunking', async () => {
  const cells = texts([...'a,;|\t "\\\r\né是🙂'], 6);
  const files = fc.record({
    rows: fc.array(fc.array(cells, { minLength: 1, maxLength: 4 }).filter(isFilled), { maxLength: 6 }),
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
  });
  const write = (cell: string) => (/[",;|\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

  const property = fc.asyncProperty(files, chunkings, async ({ rows, delimiter, newline, encoding }, chunkSizes) => {
    let text = '\ufeff';
    const expected = rows.map((row) => {
      const line = text.split(/\r\n|\r|\n/).length;
      text += row.map(write).join(delimiter) + newline;
      return { line, cells: row };
    });
    const format = { delimiter, escape: 'double' } as const;
    expect((await read(encode(text, encoding), { chunkSizes, format })).records).toEqual(expected);
  });
  await fc.assert(property, seeded);
});

test('backslashes never change a file that follows RFC 4180', async () => {
  const row = fc.array(texts([...'a,"\\\n'], 5), { minLength: 3, maxLength: 3 }).filter(isFilled);
  const property = fc.asyncProperty(fc.array(row, { maxLength: 5 }), chunkings, async (rows, chunkSizes) => {
    const text = rows.map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(',')).join('\n');
    const reading = await read(text, { chunkSizes });
    expect(reading.format.escape).toBe('double');
    expect(cellsOf(reading)).toEqual(rows);
  });
  await fc.assert(property, seeded);
});

test('lists in JSON with escaped quotes are read back beside paths', async () => {
  const lists = fc.array(texts([...'ab, '], 3), { maxLength: 3 }).map((items) => JSON.stringify(['x', ...items]));
  const row = fc.array(fc.oneof(lists, fc.constantFrom('C:\\dir\\', 'a\\b', 'size 5"', 'plain')), {
    minLength: 3,
    maxLength: 3,
  });
  const property = fc.asyncProperty(fc.array(row, { maxLength: 5 }), chunkings, async (rows, chunkSizes) => {
    const text = rows.map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '\\"')}"`).join(',')).join('\n');
    expect(cellsOf(await read(text, { chunkSizes }))).toEqual(rows);
  });
  await fc.assert(property, seeded);
});

test('any text gives the same records and the same refusal in any chunking', async () => {
  const soup = texts([...'aé,,;  ""\r\n\n\\', '\\"', '\\"', ',"', '",', 'NULL'], 30);
  const limits = fc.constantFrom({}, { cellBytes: 6 }, { cellBytes: 12, columns: 3, recordLength: 15 });
  const property = fc.asyncProperty(soup, limits, chunkings, async (text, limits, chunkSizes) => {
    expect(await read(text, { chunkSizes, limits })).toEqual(await read(text, { limits }));
  });
  await fc.assert(property, { ...seeded, numRuns: 3000 });
});

test('random bytes are read or refused alike in any chunking, and never replaced', async () => {
  const marks = fc.constantFrom<number[][]>([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf]);
  const likely = fc.constantFrom(0x0a, 0x22, 0x2c, 0x5c, 0x61, 0xc3, 0xa9, 0xd8, 0xdc, 0xf0, 0x9f);
  const bodies = fc.array(fc.oneof(likely, fc.nat(0xfc)), { maxLength: 40 });
  const property = fc.asyncProperty(marks, bodies, chunkings, async (mark, body, chunkSizes) => {
    const bytes = Uint8Array.from([...mark, ...body]);
    const reading = await read(bytes, { chunkSizes });
    expect(reading).toEqual(await read(bytes));
    expect(JSON.stringify(reading.records)).not.toContain('\ufffd');
  });
  await fc.assert(property, seeded);
});

test('a line that is split the quick way has the cells and the end that the full scan finds', () => {
  const soup = texts([...'aaé是,,,\t "\r\n\n\\'], 30);
  const limits = fc.constantFrom({}, { cellBytes: 9 }, { columns: 3 }, { recordLength: 5 });
  const property = fc.property(soup, limits, fc.constantFrom(',', '\t'), (text, limits, delimiter) => {
    const source = { text, isLast: true, delimiter: delimiter.charCodeAt(0), limits: { ...LIMITS, ...limits } };
    const plain = new PlainLines(source);
    for (let start = 0; start < text.length; ) {
      const end = plain.endOfLine(start);
      const [cells, next] = [plain.isPlain(start, end) && plain.cellsOf(start, end), startOfNextLine(source, end)];
      const scan = scanRecord(source, start, 1, 'whereNeeded');
      if (cells) expect([{ line: 1, cells }, next, undefined]).toEqual([scan.record, scan.end, scan.fatal]);
      start = next;
    }
  });
  fc.assert(property, { ...seeded, numRuns: 2000 });
});

test('lines that are split late have the same cells, and just the repeated headers and fences have a fault', async () => {
  const format = { kind: 'csv', encoding: 'utf-8', delimiter: ',', escape: 'double', headerLine: 1 };
  const lines = fc.oneof(texts([...'abAB,,, é`', '"a"'], 6), fc.constantFrom('AB,b', ' ab , b', ',b', '```', '~~~csv'));
  const seen = new Set();
  const property = fc.asyncProperty(fc.constantFrom('ab,b', ',b'), fc.array(lines), async (header, rest) => {
    const source = sourceOf(Buffer.from([header, ...rest].join('\n')));
    const [early, late] = await Promise.all(
      [readRecords, readRecordsAgain].map(async (pass) =>
        (await Array.fromAsync(pass(source, format, limitsFrom({})))).flat(),
      ),
    );
    const plain = ({ line, cells, fault }) => ({ line, cells, fault });
    expect(late.map(plain)).toEqual(early.map(plain));
    for (const record of late.slice(1)) {
      const { cells, fault } = record;
      const repeats = [0, 1].map((at) => (cells[at] ?? '').trim().toLowerCase()).join() === header;
      const isFence = cells.length === 1 && /^\s*(```|~~~)+\w*\s*$/.test(cells[0]);
      if (!fault || fault.startsWith('This line')) expect(fault !== undefined).toBe(repeats || isFence);
      if (record instanceof UnsplitRecord) seen.add(fault);
    }
  });
  await fc.assert(property, seeded);
  expect(seen.size).toBe(3);
});
