import { describe, expect, test } from 'vitest';
import { readCsvRecords } from '../../core/imports/read/csv-records.ts';
import { cellsOf, encode, LIMITS, opener, read } from './files.ts';

const plain = { kind: 'csv', encoding: 'utf-8', delimiter: ',', escape: 'double' } as const;

test.each([
  ['a,b', ['a', 'b']],
  [' a ,,', [' a ', '', '']],
  ['"a,b","say ""hi""",""', ['a,b', 'say "hi"', '']],
  ['\t" a " ,\u00a0"b"\u00a0', [' a ', 'b']],
  ['Pipe 12" long,6"', ['Pipe 12" long', '6"']],
  ['docs\\plan.docx,"a\\nb"', ['docs\\plan.docx', 'a\\nb']],
  [' ;a,;b', [' ;a', ';b']],
  ['";a"', [';a']],
])('%s has the cells %j', async (text, cells) => {
  expect((await read(text)).records).toEqual([{ line: 1, cells }]);
});

test.each(['\n', '\r\n', '\r'])('lines ending in %j are counted past cells, blanks and comments', async (newline) => {
  const lines = ['; one "quote', 'a,b', '"one', 'two",1', '', ' ,"",\u00a0', ';', '"', ';kept",2', 'z', ''];
  expect((await read(lines.join(newline))).records).toEqual([
    { line: 2, cells: ['a', 'b'] },
    { line: 3, cells: [`one${newline}two`, '1'] },
    { line: 8, cells: [`${newline};kept`, '2'] },
    { line: 10, cells: ['z'] },
  ]);
});

test.each(['', '\ufeff', '\n\r\n', '; only a comment'])('%j has no records', async (text) => {
  expect(cellsOf(await read(text))).toEqual([]);
});

test('a quoted NULL is told from a bare one', async () => {
  const { records } = await read('NULL,"NULL"," NULL ","Null"\nNULL,"x"');
  expect(records.map((record) => record.quotedNulls)).toEqual([[1, 2], undefined]);
});

test('in a semicolon file, a leading semicolon is an empty cell', async () => {
  expect(cellsOf(await read(';a,b;"c;d"', { format: { delimiter: ';' } }))).toEqual([['', 'a,b', 'c;d']]);
});

test('in a tab file, a tab beside a quote is still a delimiter', async () => {
  expect(cellsOf(await read('\t"a"\t\t "b"', { format: { delimiter: '\t' } }))).toEqual([['', 'a', '', 'b']]);
});

test.each(['', ',,', '"', '\n'])('%j is refused as a delimiter', async (delimiter) => {
  expect((await read('a', { format: { delimiter } })).refusal).toContain('cannot be the delimiter');
});

describe('malformed quotes', () => {
  test('text after a closing quote spoils only its own record', async () => {
    expect((await read('A,"Pipe 12" long",1\nB,Cap,2\n')).records).toEqual([
      { line: 1, cells: ['A', '"Pipe 12" long"', '1'], fault: expect.stringContaining('Cell 2 goes on after') },
      { line: 2, cells: ['B', 'Cap', '2'] },
    ]);
  });

  test('a quote that is never closed is reported with its own line', async () => {
    const { records, refusal } = await read('a,b\n"x\ny","open\nc,d\n');
    expect(refusal).toContain('cell 2 on line 3 is never closed');
    expect(records).toHaveLength(1);
  });

  test('a quote that swallows lines is reported with both ends', async () => {
    expect((await read('a,b\nA,"Pipe\nB,Cap\nC,"Nut"\n')).refusal).toMatch(/on line 2 .* stray quote on line 4/);
  });
});

describe('encodings', () => {
  test.each(['utf-8', 'utf-16le', 'utf-16be'])('a byte-order mark names %s and is dropped', async (encoding) => {
    const reading = await read(encode('\ufeff"sku",é🙂\ufeff是', encoding), { chunkSizes: [1] });
    expect(reading.format).toEqual({ ...plain, encoding });
    expect(cellsOf(reading)).toEqual([['sku', 'é🙂\ufeff是']]);
  });

  test.each([
    ['Latin-1', Buffer.from('a\r\n"b\r\nM\xfcller"\r\n', 'latin1'), 'Line 3 holds bytes that are not valid UTF-8'],
    ['a cut character', Buffer.from('a\r🙂').subarray(0, -1), 'Line 2 holds bytes that are not valid UTF-8'],
    ['a late byte', Buffer.from(`${'a,b\n'.repeat(50_000)}\xff`, 'latin1'), 'Line 50001 holds bytes'],
    ['a lone surrogate', encode('\ufeffa\n\ud83dx\n', 'utf-16le'), 'Line 2 holds bytes that are not valid UTF-16LE'],
    ['an odd length', encode('\ufeffa\nb', 'utf-16be').subarray(0, -1), 'Line 2 holds bytes'],
    ['a NUL', Buffer.from('a\nb\n; \0\n'), 'Line 3 holds a NUL'],
  ])('%s is refused with its line', async (_name, bytes, message) => {
    expect((await read(bytes)).refusal).toContain(message);
  });

  test('an unknown encoding is refused by name', async () => {
    expect((await read('a', { format: { encoding: 'ebcdic' } })).refusal).toContain('"ebcdic"');
  });
});

describe('limits', () => {
  test('a cell may hold a megabyte, however small the chunks', async () => {
    const cell = 'x'.repeat(1024 ** 2);
    expect(cellsOf(await read(`${cell},"${cell}"`, { chunkSizes: [50] }))).toEqual([[cell, cell]]);
    expect((await read(`a\n${cell}x`)).refusal).toContain('Line 2 has a cell of more than 1,048,576 bytes');
    expect((await read(`a\n"${cell}x"`)).refusal).toContain('line 2 is not closed within 1,048,576 bytes');
  });

  test('a record may have 1,000 columns', async () => {
    const row = Array(1000).fill('x').join(',');
    expect((await read(`${row}\n${row},x`)).refusal).toContain('Line 2 has more than 1,000 columns');
  });

  test('limits can be set, and cells are measured in bytes', async () => {
    expect((await read('éé\néé.', { limits: { cellBytes: 4 } })).refusal).toContain('Line 2');
    expect((await read('a,b\na,b,c', { limits: { columns: 2 } })).refusal).toContain('Line 2');
    expect((await read('ab,cd\nab,cde', { limits: { recordLength: 5 } })).refusal).toContain('line 2');
  });

  test.each([
    ['a cell', '', 'x'],
    ['a quoted cell', '"', 'x\n'],
    ['a comment', ';', 'x'],
    ['a record', '', ','],
    ['the space after a quote', '"a"', ' '],
  ])('%s without end is refused, not buffered', async (_name, start, filler) => {
    async function* endless() {
      yield Buffer.from(start);
      for (;;) yield Buffer.from(filler.repeat(10_000));
    }
    await expect(Array.fromAsync(readCsvRecords(endless, plain, LIMITS))).rejects.toMatchObject({ code: 'bad_file' });
  });

  test('a file in one chunk still comes in several arrays', async () => {
    const arrays = await Array.fromAsync(readCsvRecords(opener('a,b\n'.repeat(100_000)), plain, LIMITS));
    expect(arrays.length).toBeGreaterThan(5);
    expect(arrays.flat()).toHaveLength(100_000);
  });
});

test('a reader that stops early closes the source', async () => {
  let isClosed = false;
  async function* endless() {
    try {
      for (;;) yield Buffer.from('a,b\n');
    } finally {
      isClosed = true;
    }
  }
  for await (const _records of readCsvRecords(endless, plain, LIMITS)) break;
  expect(isClosed).toBe(true);
});
