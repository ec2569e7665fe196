import { expect, test } from 'vitest';
import { newShop, refusal, skus } from './shop.ts';

const { admin } = await newShop();

test.each([
  ['name', 'BACD'],
  ['-qty', 'CBAD'],
  ['-id', 'DCBA'],
  ['qty,desc', 'CBAD'],
  ['qty DESC', 'CBAD'],
  ['status', 'BACD'],
  ['region.name,asc,qty:desc', 'CABD'],
  [['-region.name', { field: 'price', direction: 'desc' }], 'BCAD'],
  [{ field: 'parent.region.name', direction: 'DESC' }, 'CBAD'],
])('sorting by %j gives %s', async (sort, expected) => {
  expect(await skus(admin, { sort })).toBe(expected);
});

test('a page is cut from the sorted matches, and the total counts them all', async () => {
  const body = { conditions: { active: true }, sort: '-sku', limit: 1, offset: 1 };
  expect(await admin.post('/api/records/Item/search', body)).toMatchObject({ total: 3, items: [{ sku: 'C' }] });
});

test('the list route sorts too', async () => {
  const { items } = await admin.get('/api/records/Item?sort=-status&sort=qty,desc');
  expect(items.map(({ sku }) => sku)).toEqual(['C', 'A', 'B', 'D']);
});

test('a search answers in the view that it asks for', async () => {
  const { items } = await admin.post('/api/records/Item/search?fetchType=ONLY_LABEL_FIELD', { limit: 1 });
  expect([items[0].sku, items[0].name]).toEqual(['A', undefined]);
});

test.each([
  ['markets.name', 422, 'many_values'],
  ['markets', 422, 'many_values'],
  ['qty; drop table "Item"', 422, 'unknown_field'],
  [{ field: 'qty', direction: 'up' }, 400, 'invalid_request'],
])('sorting by %j is refused', async (sort, status, code) => {
  expect(await refusal(admin, { sort })).toMatchObject({ status, code });
});
