import { expect, test } from 'vitest';
import { refusal, stockTenant } from '../imports/stock.ts';
import { manyRows } from '../support/models.ts';
import { converter } from './inspecting.ts';

const admin = await stockTenant();
const groups = async ({ id }, query = '') => (await admin.get(`/api/imports/${id}/problems${query}`)).items;
const summaries = async (...request) => (await groups(...request)).map(({ summary }) => summary);

test('rows that differ only in their value share a group, and the largest comes first', async () => {
  const file = manyRows('sku,qty,region.code', 1201, (n) =>
    n === 1 ? 'A1,1,N' : `A${n},${n < 4 ? `"x""${n}"` : 1},${n > 1000 ? 'Q' : `Z${n}`}`,
  );
  const once = (value) => ({ value, rows: 1 });
  expect(await groups(await admin.load('Item', file))).toEqual([
    {
      outcome: 'failed',
      column: 'region.code',
      code: 'not_found',
      summary: '1,200 rows: no Region with this code',
      rows: 1200,
      firstRow: 2,
      firstLine: 3,
      values: [{ value: 'Q', rows: 201 }, ...['Z2', 'Z3', 'Z4', 'Z5'].map(once)],
    },
    expect.objectContaining({
      column: 'qty',
      summary: '2 rows: this value is not a number',
      values: ['x"2', 'x"3'].map(once),
    }),
  ]);
});

test('groups can be kept to one outcome or to open rows, and count a row once', async () => {
  const job = await admin.load('Item', 'sku,region,markets.code\nB1,,"X,Y"\nB2,,Z\nB3,Twin,\nB4\nB4,,\n');
  const others = ['1 row: several Region records with this name', '1 row: another Item already has this sku'];
  expect(await summaries(job)).toEqual(['2 rows: no Region with this code', ...others]);
  expect(await summaries(job, '?outcome=skipped')).toEqual([others[0]]);
  expect(await groups(job, '?outcome=warning')).toMatchObject([{ column: null, code: 'missing_cells', values: [] }]);
  expect((await admin.get(`/api/imports/${job.id}/problems?limit=1`)).total).toBe(3);
  await admin.retry(job, [{ row: 1, values: { 'markets.code': 'N' } }]);
  expect(await summaries(job, '?open=true')).toEqual(['1 row: no Region with this code', ...others]);
});

test("a script's causes are told apart by their words", async () => {
  const code = `throw new CustomLogicInterruptException(value < 'x' ? 'Colour ' + value + ' is sold out.' : 'Closed\\0.')`;
  const mapping = { note: { converter: await converter(admin, code) } };
  const job = await admin.load('Item', 'sku,note\nC1,red\nC2,dark blue\nC3,z\n', { mapping });
  expect(await summaries(job)).toEqual(
    [/^2 rows: .*is sold out/, /^1 row: .*Closed/].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('the summary is for those who may see the rows', async () => {
  const { id } = await admin.load('Item', 'sku,qty\nD1,x\n');
  const watcher = await admin.newUser('watcher', { ImportRecord: ['GET'] });
  expect(await refusal(watcher, 'GET', `/api/imports/${id}/problems`)).toBe('403 forbidden');
  expect(await refusal(await admin.newUser('nobody'), 'GET', `/api/imports/${id}/problems`)).toBe(
    '404 import_not_found',
  );
});
