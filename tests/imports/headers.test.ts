import { expect, test } from 'vitest';
import { item, stockTenant } from './stock.ts';

const admin = await stockTenant();

test.for([
  ['an unknown column', 'sku,prise\nX,1', {}, /no field "prise".*price/],
  ['an unknown key, even when ignoring columns', 'sku,cod(*)\nX,1', { ignoreUnknownColumns: true }, /no field "cod"/],
  ['an ordinary field marked as dynamic', 'sku,note(#)\nX,1', {}, /^"note" is not a dynamic field of Item/],
  ['a column twice', 'sku,qty,QTY\nX,1,2', {}, /Columns 2 .* and 3 .* qty/],
  ['two lookups for one field', 'sku,region.code,region\nX,N,North', {}, /both stand for region/],
  ['a mapping onto another column', 'sku,Code\nX,Y', { mapping: { Code: 'sku' } }, /both stand for sku/],
  ['a lookup by an unknown field', 'sku,region.kode\nX,N', {}, /cannot look Region up by "kode".*code/],
  ['a key that is no column', 'sku\nX', { keys: 'name' }, /key "name" is not a column/],
  ['a list as a key', 'sku,markets[](*)\nX,North', {}, /cannot be a key/],
  ['an (F) column', 'sku,note(F)\nX,a.txt', {}, /only a seed folder/],
  ['no header', '', {}, /no header/],
  ['a quote that is never closed', 'sku,note\nX,a\nY,"b\nZ,c\n', {}, /line 3/],
])('a file with %s is refused before any write', async ([, file, options, error]) => {
  const job = await admin.load('Item', file, options);
  expect(job).toMatchObject({ status: 'FAILED', error: expect.stringMatching(error) });
  expect(await item(admin, 'X')).toBeUndefined();
});

test('a header matches loosely, and a bare reference goes by the label field', async () => {
  await admin.mustLoad('Item', ' SKU (*), Q_t-y ,Region\nH1,4,South\n');
  expect(await item(admin, 'H1')).toMatchObject({ qty: 4, region: { label: 'South' } });
});

test('marks count in full-width brackets too', async () => {
  await admin.mustLoad('Item', 'sku（*）,qty,markets.code［:］\nW1,1,N\n');
  const job = await admin.mustLoad('Item', 'sku（＊）,qty,markets.code［:］\nW1,2,N:S\n');
  expect(job.counts).toMatchObject({ created: 0, updated: 1 });
  expect(await item(admin, 'W1')).toMatchObject({ qty: 2, markets: [{ label: 'North' }, { label: 'South' }] });
});

test('mapping renames, keys and drops columns', async () => {
  const mapping = { 'Item no': 'sku(*)', Area: 'region.code', note: null, Gone: 'qty' };
  const job = await admin.mustLoad('Item', 'Item no,Area,note\nH2,S,a\nH2,N,b\n', { mapping });
  expect(job.warnings[0]).toContain('"Gone"');
  expect(await item(admin, 'H2')).toMatchObject({ note: null, region: { label: 'North' } });
});

test('ignored unknown columns and audit columns each get a warning', async () => {
  const job = await admin.mustLoad('Item', 'sku,colour,createdBy\nH3,red,nobody\n', { ignoreUnknownColumns: true });
  expect(job.warnings).toEqual([expect.stringContaining('"colour"'), expect.stringContaining('"createdBy"')]);
  expect((await item(admin, 'H3')).createdBy).toBe('admin');
});

test('an option of the command dialect is refused for another file', async () => {
  expect((await admin.load('Item', 'sku\nA\n', { invalidLookupBehavior: 'Skip' })).error).toMatch(
    /is for command files/,
  );
});
