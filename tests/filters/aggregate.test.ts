import { expect, test } from 'vitest';
import { aggregateMatching } from '../../core/filters/search.ts';
import { modelNamed } from '../../core/models/catalog.ts';
import { systemActor } from '../../core/records/actor.ts';
import { transact } from '../../core/records/tx.ts';
import { core } from '../support/tenant.ts';
import { newShop } from './shop.ts';

const { admin } = await newShop();

const aggregate = (aggregation, model = 'Item') =>
  transact(core, systemActor(admin.tenant), (tx) => aggregateMatching(tx, modelNamed(tx.catalog, model), aggregation));

test('totals are exact', async () => {
  const totals = { sum: ['price', 'big', 'qty', 'weight'], avg: 'price', min: ['day', 'qty'], max: 'due' };
  expect(await aggregate({ conditions: { sku: ['A', 'B'] }, ...totals })).toEqual([
    {
      count: 2,
      sum: { price: '0.30', big: '18014398509481985', qty: '3', weight: 2 },
      avg: { price: '0.15' },
      min: { day: '2024-01-01', qty: 1 },
      max: { due: '2024-01-02T00:00:00Z' },
    },
  ]);
});

test('groups come in order, with the empty one last', async () => {
  expect(await aggregate({ groupBy: ['region.name', 'active'], sum: 'price' })).toEqual([
    { group: { 'region.name': 'North', active: true }, count: 2, sum: { price: '10.10' } },
    { group: { 'region.name': 'South', active: false }, count: 1, sum: { price: '0.20' } },
    { group: { 'region.name': null, active: true }, count: 1, sum: { price: null } },
  ]);
});

test('without matches there is one empty total, but no group', async () => {
  expect(await aggregate({ conditions: { sku: 'Z' }, sum: 'qty' })).toEqual([{ count: 0, sum: { qty: null } }]);
  expect(await aggregate({ conditions: { sku: 'Z' }, groupBy: 'status' })).toEqual([]);
});

test.each([
  [{ sum: 'name' }, 'Item', 'unfit_total'],
  [{ max: 'active' }, 'Item', 'unfit_total'],
  [{ groupBy: 'markets.name' }, 'Item', 'many_values'],
  [{ groupBy: 'password' }, 'User', 'secret_field'],
  [{ max: 'user.password' }, 'UserGroup', 'secret_field'],
])('%j of %s is refused', async (aggregation, model, code) => {
  await expect(aggregate(aggregation, model)).rejects.toMatchObject({ code });
});
