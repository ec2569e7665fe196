import { expect, test } from 'vitest';
import { cellsOf, read } from './files.ts';

const { raw } = String;

test.each([
  [raw`"C:\dir\",x`, 'double', ['C:\\dir\\', 'x']],
  [raw`"C:\dir\","D:\"`, 'double', ['C:\\dir\\', 'D:\\']],
  [raw`"C:\dir\",12"`, 'double', ['C:\\dir\\', '12"']],
  [raw`"{""a"":""\""""}",x`, 'double', [raw`{"a":"\""}`, 'x']],
  [raw`a\"b,x`, 'double', [raw`a\"b`, 'x']],
  [raw`"[\"x\",\"y\"]",x`, 'backslash', ['["x","y"]', 'x']],
  [raw`"size 5\"",x`, 'backslash', ['size 5"', 'x']],
  [raw`"5\"","6\""`, 'backslash', ['5"', '6"']],
  [raw`"12\", blue",x`, 'backslash', ['12", blue', 'x']],
  [raw`"a\",",x`, 'backslash', ['a",', 'x']],
  [raw`"\"a\" and ""b"" in x\y",x`, 'backslash', [raw`"a" and "b" in x\y`, 'x']],
  [raw`"C:\dir\","say \"hi\""`, 'backslash', ['C:\\dir\\', 'say "hi"']],
  [raw`"say \"hi\"","C:\dir\"`, 'backslash', ['say "hi"', 'C:\\dir\\']],
  [raw`"run \"setup\" in C:\dir\",x`, 'backslash', ['run "setup" in C:\\dir\\', 'x']],
  ['"say \\"hi\\"\nagain",x', 'backslash', ['say "hi"\nagain', 'x']],
])('%s needs the escape %s', async (row, expectedEscape, cells) => {
  const reading = await read(`one,two\n${row}\nlast,"row"\n`, { chunkSizes: [1] });
  expect(reading.format.escape).toBe(expectedEscape);
  expect(cellsOf(reading)).toEqual([['one', 'two'], cells, ['last', 'row']]);
  expect(reading.records[1]?.fault).toBeUndefined();
});

test('a path keeps its backslash in a file that escapes elsewhere', async () => {
  const rows = ['sku,note,size', raw`A,"\"x\"",1`, raw`B,"C:\dir\"`, 'C,12",2', raw`D,"C:\dir\",6"`];
  expect(cellsOf(await read(rows.join('\n'))).slice(1)).toEqual([
    ['A', '"x"', '1'],
    ['B', 'C:\\dir\\'],
    ['C', '12"', '2'],
    ['D', 'C:\\dir\\', '6"'],
  ]);
});

test('an escape late in the file counts, and one in a comment does not', async () => {
  expect((await read(`${'a,b\n'.repeat(50_000)}a,"\\"x\\""`)).format.escape).toBe('backslash');
  expect((await read('; "\\"x\\""\na,b')).format.escape).toBe('double');
});

test('a row with two readings, neither of which fits the header, is not guessed', async () => {
  const { records } = await read(['a,b,c,d', raw`"\"x\"",2,3,4`, raw`"12\", blue",2`].join('\n'));
  expect(records.map((record) => record.fault)).toEqual([undefined, undefined, expect.stringContaining('neither')]);
});

test('an escaped cell that lacks its closing quote is reported on its own line', async () => {
  const { refusal } = await read(['a,b', raw`1,"\"x\""`, raw`2,"say \"hi\"`, '3,z'].join('\n'));
  expect(refusal).toContain('line 3 is never closed');
});

test('with the escape set to double, a backslash escapes nothing', async () => {
  const { records } = await read(raw`"say \"hi\"",x`, { format: { escape: 'double' } });
  expect(records[0]?.fault).toContain('closing quote');
});

test('rows that each run on into the next are refused, not scanned again and again', async () => {
  const { refusal } = await read(`a,b\n${'",\\","\n'.repeat(5000)}`);
  expect(refusal).toContain('Line 2 has more than 1,000 columns');
});
