import { expect, test } from 'vitest';
import { converter } from '../mapping/inspecting.ts';
import { outcomes } from '../support/client.ts';
import { manyRows } from '../support/models.ts';
import { refusal, stockTenant } from './stock.ts';

const admin = await stockTenant();

test('rows are filtered by column, code and whether they are open', async () => {
  const job = await admin.load('Item', 'sku(*),qty,region\nF1,x,\nF2,1,Moor\nF3,y,Moor\nF4,1,,extra\n');
  const rows = async (query) => {
    const { items, total } = await admin.get(`/api/imports/${job.id}/rows?${query}`);
    return [items.map(({ row }) => row), total];
  };
  expect(await rows('column=qty')).toEqual([[1, 3], 2]);
  expect(await rows('column=qty&limit=1&offset=1')).toEqual([[3], 2]);
  expect(await rows('column=qty&code=not_found')).toEqual([[], 0]);
  expect(await rows('code=extra_cells&column=')).toEqual([[4], 1]);
  expect(await rows('column=qty&cause=other')).toEqual([[], 0]);
  const retry = await admin.retry(job, [{ row: 1, values: { qty: '1' } }]);
  expect(await rows('open=true')).toEqual([[2, 3, 4], 3]);
  expect(await admin.get(`/api/imports?follows=${job.id}&mine=true`)).toMatchObject({
    items: [{ id: retry.id }],
    total: 1,
  });
});

test("the cause of a script's group finds just its rows", async () => {
  const code = `throw new CustomLogicInterruptException(value < 'x' ? value + ' is sold out.' : 'Closed.')`;
  const mapping = { note: { converter: await converter(admin, code) } };
  const { id } = await admin.load('Item', 'sku,note\nS1,red\nS2,z\nS3,blue\n', { mapping });
  const [{ cause }] = (await admin.get(`/api/imports/${id}/problems`)).items;
  const { items } = await admin.get(`/api/imports/${id}/rows?${new URLSearchParams({ cause })}`);
  expect(items.map(({ row }) => row)).toEqual([1, 3]);
});

test('a user who may see all imports can list only their own', async () => {
  const watcher = await admin.newUser('watcher', { ImportRecord: ['GET'] });
  expect((await watcher.get('/api/imports')).total).toBeGreaterThan(0);
  expect(await watcher.get('/api/imports?mine=true')).toEqual({ items: [], total: 0 });
});

test('a replacement changes whole cells once, and an edit wins', async () => {
  const job = await admin.load('Item', 'sku(*),qty\nR1, x \nR2,x\nR3,xx\nR4,y\n');
  const replacements = [
    { column: 'qty', from: 'y', to: 'x' },
    { column: 'qty', from: 'x', to: 5 },
  ];
  const edits = [{ row: 2, values: { qty: '6' } }];
  const retry = await admin.ended(await admin.post(`/api/imports/${job.id}/retry`, { replacements, edits }));
  expect(await admin.by('Item', 'sku')).toMatchObject({ R1: { qty: 5 }, R2: { qty: 6 } });
  expect((await admin.rows(retry)).map(({ values }) => values.qty)).toEqual(['xx', 'x']);
  expect(retry.log.join()).toContain('3 replaced cells');
});

test('a replacement reaches every open row, and is part of what an Idempotency-Key stands for', async () => {
  const job = await admin.load(
    'Item',
    manyRows('qty', 2100, () => 'x'),
  );
  const send = (to) => [
    'POST',
    `/api/imports/${job.id}/retry`,
    { replacements: [{ column: 'qty', from: 'x', to }] },
    { 'Idempotency-Key': 'k' },
  ];
  const retry = await admin.call(...send('1'));
  expect(outcomes(await admin.ended(retry))).toEqual({ created: 2100 });
  expect((await admin.call(...send('1'))).id).toBe(retry.id);
  expect(await refusal(admin, ...send('2'))).toMatch(/^422/);
});

test('a replacement in an unknown or a secret column is refused', async () => {
  const job = await admin.load('User', 'username(*),password,enabled\nswap,the-first-password,perhaps\n');
  expect(job).toMatchObject({ secretColumns: ['password'], fileKept: false });
  for (const column of ['colour', 'password']) {
    const replacements = [{ column, from: '', to: 'x' }];
    expect(await refusal(admin, 'POST', `/api/imports/${job.id}/retry`, { replacements })).toBe('422 invalid_edit');
  }
});

test.for([
  ['Item', 'sku\nA\n', false],
  ['Item', 'sku,API token\nA,b\n', true],
  ['User', 'username\nA\n', true],
])('an inspection of %s with %j says whether it may hold secrets', async ([model, file, mayHoldSecrets]) => {
  expect(await admin.post(`/api/imports/inspect?model=${model}`, file)).toMatchObject({ mayHoldSecrets });
});
