import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { failedCsv, item, problems, stockTenant } from './stock.ts';

const admin = await stockTenant();

test('it holds the rows that are still open, with their numbers and causes', async () => {
  const job = await admin.load('Item', 'sku(*),region\nA1,North\nA2,West\nA3,Twin\n');
  await admin.retry(job, [{ row: 2, values: { region: 'South' } }]);
  const { headers, body } = await admin.request('GET', `/api/imports/${job.id}/failed.csv`);
  expect(headers.get('Content-Type')).toContain('text/csv');
  expect(body).toBe(
    `\uFEFFsku(*),region,_row,_error\r\nA3,Twin,3,"region: Several Region records have name ""Twin"". [import ${job.id}]"\r\n`,
  );
});

test('uploaded alone, it is read with the options of its import, also the second time round', async () => {
  const options = {
    mapping: { '#': 'sku', '+Area': 'region' },
    keys: 'sku',
    timeZone: 'Asia/Tokyo',
    ignoreBlanks: true,
    ignoreUnknownColumns: true,
  };
  await admin.create('Item', { sku: ';B', qty: 5 });
  const first = await admin.load(
    'Item',
    '#,+Area,due,qty,name,note,other\n";B",Moor,2024-07-01 12:00,,"NULL","a ""b"",\nc\\",x\n',
    options,
  );
  const second = await admin.load('Item', await failedCsv(admin, first));
  expect(await problems(admin, second)).toEqual(["1 failed '+Area not_found"]);
  await admin.create('Region', { name: 'Moor' });
  expect(outcomes(await admin.load('Item', await failedCsv(admin, second)))).toEqual({ updated: 1 });
  const stored = await item(admin, ';B');
  expect(stored).toMatchObject({ qty: 5, name: 'NULL', note: 'a "b",\nc\\', region: { label: 'Moor' } });
  expect(Date.parse(stored.due)).toBe(Date.UTC(2024, 6, 1, 3));
});

test('formulas are guarded, numbers are not, and an upload takes the guard off', async () => {
  const notes = ['=1+1', '+a', '-a', '@a', "''=a"];
  const job = await admin.load(
    'Item',
    `sku(*),note,qty,region\n${notes.map((note, n) => `F${n},${note},-5,Fen\n`).join('')}`,
  );
  const report = await failedCsv(admin, job);
  expect(report.match(/(?<=^F\d,).*?,-5/gm)).toEqual(["'=1+1,-5", "'+a,-5", "'-a,-5", "'@a,-5", "''=a,-5"]);
  await admin.mustLoad('Item', report.replaceAll('Fen', 'North'));
  const items = await admin.by('Item', 'sku');
  expect(notes.map((_, n) => items[`F${n}`].note)).toEqual(['=1+1', '+a', '-a', '@a', "'=a"]);
});

test('a malformed row fails again until someone mends it', async () => {
  const job = await admin.load('Item', 'sku(*),note\nM1,a,b\nM2,"a"b\n');
  expect(await problems(admin, job)).toEqual(['1 failed extra_cells', '2 failed malformed_row']);
  expect(outcomes(await admin.load('Item', await failedCsv(admin, job)))).toEqual({ failed: 2 });
});

test('the cells that a short row lacked stay untouched unless they are filled in', async () => {
  await admin.create('Item', { sku: 'S', name: 'kept', note: 'old' });
  const first = await admin.load('Item', 'sku(*),qty,name,note\nS,x\n');
  const second = await admin.load('Item', await failedCsv(admin, first));
  await admin.mustLoad('Item', (await failedCsv(admin, second)).replace('S,x,,', 'S,1,,new'));
  expect(await item(admin, 'S')).toMatchObject({ qty: 1, name: 'kept', note: 'new' });
});

test('a password is in no report, wherever the row went wrong', async () => {
  const job = await admin.load(
    'User',
    'username(*),password,enabled\nu1,sesame-one,maybe\nu2,"sesame"-two,Y\nu3,se,sesame-three,Y\n',
  );
  expect(outcomes(job)).toEqual({ failed: 3 });
  expect(JSON.stringify([job, await admin.rows(job), await failedCsv(admin, job)])).not.toContain('sesame');
});
