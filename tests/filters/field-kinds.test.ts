import { expect, test } from 'vitest';
import { aggregateMatching } from '../../core/filters/search.ts';
import { modelNamed } from '../../core/models/catalog.ts';
import { systemActor } from '../../core/records/actor.ts';
import { transact } from '../../core/records/tx.ts';
import { addDynamicFields } from '../dynamic-fields/fields.ts';
import { core, newTenant } from '../support/tenant.ts';
import { refusal, skus, where } from './shop.ts';

const admin = await newTenant({
  Item: { sku: 'STRING', scan: 'FILE', photos: { type: 'FILE', multiple: true } },
  Region: { name: 'STRING' },
});
await addDynamicFields(admin, 'Item', {
  'net.kg': { type: 'BIG_DECIMAL', label: 'Net wt.' },
  grade: 'STRING',
  checked: 'ZONED_DATETIME',
  sizes: { type: 'INTEGER', multiple: true },
  tags: { type: 'STRING', multiple: true, options: ['Urgent', 'Low risk'] },
  origin: { type: 'OBJECT', to: 'Region', label: 'Origin' },
  markets: { type: 'OBJECT', to: 'Region', multiple: true },
});
const [north, south] = [
  await admin.create('Region', { name: 'North' }),
  await admin.create('Region', { name: 'South' }),
];
const upload = (name) => admin.post(`/api/files?name=${name}`, 'text');
await admin.create('Item', {
  ...{ sku: 'A', scan: await upload('terms.pdf'), 'df_net.kg': '10.1', df_grade: 'top', df_sizes: [9, 10] },
  ...{ df_checked: '2024-01-01T00:00:00Z', df_tags: ['Urgent', 'Low risk'], df_origin: south, df_markets: [north] },
});
await admin.create('Item', {
  ...{ sku: 'B', photos: [await upload('front.png')], 'df_net.kg': '9.2', df_grade: 'top', df_sizes: [2] },
  ...{ df_tags: ['Low risk'], df_origin: north, df_markets: [north, south] },
});
await admin.create('Item', { sku: 'C' });
const clerk = await admin.newUser('clerk', { Item: ['GET'] });

test.each([
  ['df_net.kg', '>', 9.5, 'A'],
  ['Net wt.(#)', '=', '9.20', 'B'],
  ['df_grade', '!=', 'top', 'C'],
  ['df_checked', 'before', '2024-01-02', 'A'],
  ['df_sizes', '>', 9, 'A'],
  ['df_tags', '=', 'Urgent', 'A'],
  ['df_tags', 'isNotAnyOf', ['Urgent'], 'BC'],
  ['df_tags', 'contains', 'risk', 'AB'],
  ['df_tags', 'isEmpty', undefined, 'C'],
  ['df_origin', '=', north, 'B'],
  ['Origin(#).name', '=', 'South', 'A'],
  ['df_markets', 'hasRelated', undefined, 'AB'],
  ['df_markets.name', '=', 'South', 'B'],
])('the dynamic field %s %s %j finds "%s"', async (path, mode, value, expected) => {
  expect(await skus(admin, { conditions: where(path, mode, value) })).toBe(expected);
});

test('dynamic fields sort and add up by their type', async () => {
  expect(await skus(admin, { sort: 'Net wt.(#)' })).toBe('BAC');
  expect(await skus(admin, { sort: 'df_origin.name' })).toBe('BAC');
  expect(await refusal(admin, { sort: 'df_tags' })).toMatchObject({ code: 'many_values' });
  const [top] = await transact(core, systemActor(admin.tenant), (tx) =>
    aggregateMatching(tx, modelNamed(tx.catalog, 'Item'), { groupBy: 'df_grade', sum: 'df_net.kg' }),
  );
  expect(top).toEqual({ group: { df_grade: 'top' }, count: 2, sum: { 'df_net.kg': '19.3' } });
});

test('a dynamic reference leads into no unreadable model', async () => {
  expect(await refusal(clerk, { conditions: { 'Origin(#).name': 'North' } })).toMatchObject({ status: 403 });
});

test("a record's reader can search by the names of its files, and by nothing else about them", async () => {
  expect(await skus(clerk, { conditions: where('scan.name', 'endsWith', '.pdf') })).toBe('A');
  expect(await skus(clerk, { conditions: { 'photos.name': 'front.png' } })).toBe('B');
  expect(await refusal(clerk, { conditions: { 'scan.createdBy': 'admin' } })).toMatchObject({ status: 403 });
});
