import { describe, expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { item, problems, stockTenant } from './stock.ts';

const admin = await stockTenant();

describe('keys', () => {
  test('create, update or leave a record alone, and only a change raises its version', async () => {
    await admin.mustLoad('Item', 'sku(*),qty,note\nK1,1,kept\nK2,2,kept\n');
    const before = await admin.by('Item', 'sku');
    const job = await admin.load('Item', 'sku,qty\nK1,01\nK2,3\nk1,4\n', { keys: 'sku' });
    expect(outcomes(job)).toEqual({ unchanged: 1, updated: 1, created: 1 });
    const after = await admin.by('Item', 'sku');
    expect(after.K1).toEqual(before.K1);
    expect(after.K2).toMatchObject({ qty: 3, note: 'kept', version: before.K2.version + 1 });
  });

  test('without a key every row creates, and a unique value fails only its second row', async () => {
    const job = await admin.load('Item', 'sku,name\nU1,same\nU1,same\nU2,same\n');
    expect(outcomes(job)).toEqual({ created: 2, failed: 1 });
    expect(await problems(admin, job)).toEqual(['2 failed sku duplicate']);
  });

  test('a repeated key applies in order and warns', async () => {
    const job = await admin.load('Item', 'sku(*),qty\nR1,1\nR1,2\n');
    expect([job.status, outcomes(job)]).toEqual(['SUCCESS', { created: 1, updated: 1 }]);
    expect(await problems(admin, job, 'warning')).toEqual(['2 warning repeated_key']);
    expect((await item(admin, 'R1')).qty).toBe(2);
  });

  test('a key that matches several records skips the row', async () => {
    const job = await admin.load('Region', 'name(*),code\nTwin,X\n');
    expect(job.status).toBe('PARTIAL_SUCCESS');
    expect(await problems(admin, job)).toEqual(['1 skipped ambiguous_key']);
  });

  test('an association can be part of a key, a blank part matches empty, and an all-blank key fails', async () => {
    const header = 'name(*),region.code(*),sku,qty';
    await admin.mustLoad('Item', `${header}\nBolt,N,A1,0\nBolt,S,A2,0\nBolt,,A3,0\n`);
    const job = await admin.load('Item', `${header}\nBolt,S,A2,2\nBolt,NULL,A3,3\n,,A4,4\n`);
    expect(outcomes(job)).toEqual({ updated: 2, failed: 1 });
    expect(await problems(admin, job)).toEqual(['3 failed name(*) empty_key']);
    expect(await admin.by('Item', 'sku')).toMatchObject({ A1: { qty: 0 }, A2: { qty: 2 }, A3: { qty: 3 } });
  });

  test('id finds a record and never creates one', async () => {
    const { id } = await admin.create('Item', { sku: 'I1' });
    const job = await admin.load('Item', `id(*),sku\n${id},I2\n999999,I3\n`);
    expect(await problems(admin, job)).toEqual(['2 failed id(*) not_found']);
    expect((await item(admin, 'I2')).id).toBe(id);
  });
});

describe('references', () => {
  test('a lookup fails with no exact match and skips with several', async () => {
    const job = await admin.load('Item', 'sku(*),region.name\nL1,North\nL2,north\nL3,Twin\n');
    expect(outcomes(job)).toEqual({ created: 1, failed: 1, skipped: 1 });
    expect(await problems(admin, job)).toEqual([
      '2 failed region.name not_found',
      '3 skipped region.name ambiguous_lookup',
    ]);
    expect((await item(admin, 'L1')).region.label).toBe('North');
  });

  test.for([
    ['markets.code[:]', '[N:S]', ['North', 'South']],
    ['markets.code[:]', 'S : E', ['East, far', 'South']],
    ['markets.code[]', '"[N,S]"', ['North', 'South']],
    ['markets.name[:]', '"[East, far]"', ['East, far']],
    ['markets.name[]', '"[\\"East, far\\",\\"North\\"]"', ['East, far', 'North']],
    ['markets.code[]', '[]', []],
  ])('the list %s reads %s, and replaces the one before', async ([header, cell, labels]) => {
    await admin.mustLoad('Item', 'sku(*),markets.code[]\nM1,T1\n');
    const file = `sku(*),${header}\nM1,${cell}\n`;
    expect(outcomes(await admin.load('Item', file))).toEqual({ updated: 1 });
    expect((await item(admin, 'M1')).markets.map(({ label }) => label).sort()).toEqual(labels);
    expect(outcomes(await admin.load('Item', file))).toEqual({ unchanged: 1 });
  });

  test('one bad member stops the row', async () => {
    const job = await admin.load('Item', 'sku(*),markets[:]\nM2,[North:West]\nM3,[North:Twin]\nM4,[North\n');
    expect(await problems(admin, job)).toEqual([
      '1 failed markets[:] not_found',
      '2 skipped markets[:] ambiguous_lookup',
      '3 failed markets[:] invalid_list',
    ]);
  });
});

describe('DELETE_FLAG', () => {
  test('deletes the one match, unless another record refers to it', async () => {
    await admin.mustLoad('Item', 'sku(*),parent.sku\nD1,\nD2,\nD3,D2\n');
    const job = await admin.load('Item', 'sku(*),qty,DELETE_FLAG\nD1,unread,Y\nD2,,Y\nD3,7,N\nD4,,Y\nD5,,maybe\n');
    expect(outcomes(job)).toEqual({ deleted: 1, updated: 1, skipped: 1, failed: 2 });
    expect(await problems(admin, job)).toEqual([
      '2 failed referenced',
      '4 skipped nothing_to_delete',
      '5 failed DELETE_FLAG not_a_boolean',
    ]);
    expect(Object.keys(await admin.by('Item', 'sku')).filter((sku) => sku.startsWith('D'))).toEqual(['D2', 'D3']);
  });

  test.for([
    ['name(*),DELETE_FLAG\nTwin,Y\n', 'ambiguous_key'],
    ['name,DELETE_FLAG\nSouth,Y\n', 'nothing_to_delete'],
  ])('skips a row that does not name one record: %j', async ([file, code]) => {
    expect(await problems(admin, await admin.load('Region', file))).toEqual([`1 skipped ${code}`]);
    expect(await admin.count('Region')).toBe(5);
  });
});

describe('the shape of a file', () => {
  test('a byte-order mark, comments and blank rows are not rows, but count as lines', async () => {
    const file = '\uFEFF; stock\r\nsku(*),note,qty\r\n; "open\r\nC1,"one\r\n; two",1\r\n\r\n,,\r\nC2,,x\r\n';
    const job = await admin.load('Item', file);
    expect(job.counts).toMatchObject({ total: 2, created: 1, failed: 1 });
    expect(await admin.rows(job)).toMatchObject([{ row: 2, line: 8 }]);
    expect((await item(admin, 'C1')).note).toBe('one\r\n; two');
  });

  test('extra cells fail a row only with content, and missing cells are untouched with a warning', async () => {
    await admin.mustLoad('Item', 'sku(*),note\nS3,kept\n');
    const job = await admin.load('Item', 'sku(*),qty,note\nS1,1,a,,\nS2,1,a,b\nS3,1\n');
    expect(await problems(admin, job)).toEqual(['2 failed extra_cells']);
    expect(await problems(admin, job, 'warning')).toEqual(['3 warning missing_cells']);
    expect(await item(admin, 'S3')).toMatchObject({ qty: 1, note: 'kept' });
  });
});
