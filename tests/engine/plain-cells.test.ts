import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { plainReader } from '../../core/imports/plan/plain-cell.ts';
import { planColumns } from '../../core/imports/plan/plan.ts';
import { readRow } from '../../core/imports/plan/read-row.ts';
import { findModel } from '../../core/models/catalog.ts';
import { transact } from '../../core/records/tx.ts';
import { STOCK } from '../support/models.ts';
import { core, newTenant } from '../support/tenant.ts';
import { adminOf } from './in-process.ts';

const HEADER = [
  'sku(*)',
  'qty',
  'big',
  'price',
  'active',
  'day',
  'status',
  'region.name',
  'markets.name[:]',
  'owner.name',
];
const PARTS = ['1', '12', '.5', 'E+', 'a', ' ', 'é', "'", '=', ':', 'Y', 'NULL', 'On hold', '2026-01-02'];
const WHOLES = ['$ROOT_ORG$', '#UNREAD! No value.', '1.2E+12', "'=1", 'NULL', ''];

test('the quick reading of a cell gives what the full reading does', async () => {
  const admin = await newTenant({
    ...STOCK,
    Item: { ...STOCK.Item, owner: { type: 'DOMAIN_OBJECT', to: 'Organization' } },
  });
  const plan = await transact(core, await adminOf(admin), async ({ catalog, actor }) =>
    planColumns({ catalog, actor, model: findModel(catalog, 'Item'), header: HEADER, options: {} }),
  );
  const format = { timeZone: 'UTC', decimalSeparator: '.' };
  const full = { plan, files: new Map(), formats: HEADER.map(() => format), readers: [] };
  const quick = { ...full, readers: plan.columns.map((column) => plainReader(column, format)) };
  const texts = fc.oneof(fc.string({ unit: fc.constantFrom(...PARTS), maxLength: 4 }), fc.constantFrom(...WHOLES));
  const property = fc.property(texts, (text) => {
    const source = { row: 1, line: 2, position: 1, cells: HEADER.map(() => text) };
    expect(readRow(quick, source)).toEqual(readRow(full, source));
  });
  fc.assert(property, { seed: 6, numRuns: 1000 });
  expect(quick.readers.filter(Boolean)).toHaveLength(9);
});
