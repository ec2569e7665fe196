// Where most rows change a record and nothing needs to see that record, only what differs is read.
import { stringify } from 'csv-stringify/sync';
import * as fc from 'fast-check';
import pg from 'pg';
import { afterAll, expect, test, vi } from 'vitest';
import { addHook } from '../hooks/hooks.ts';
import { outcomes } from '../support/client.ts';
import { manyRows } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { importInBatches } from './in-process.ts';

const MODELS = {
  Region: { name: 'STRING' },
  Item: {
    sku: { type: 'STRING', unique: true },
    code: { type: 'STRING', unique: true },
    origin: { type: 'STRING', editable: false },
    qty: { type: 'INTEGER', nullable: false, rules: [{ rule: 'IsNumber', arguments: { MaxAllowed: 100 } }] },
    note: 'STRING',
    price: { type: 'BIG_DECIMAL', precision: 20, scale: 2 },
    weight: 'DOUBLE',
    active: 'BOOLEAN',
    seen: 'ZONED_DATETIME',
    region: { type: 'DOMAIN_OBJECT', to: 'Region' },
  },
};
const HEADER = 'sku(*),code,origin,qty,note,price,weight,active,seen,region.name,DELETE_FLAG';
const RECORDS = 60;

const queries = vi.spyOn(pg.Client.prototype, 'query');
afterAll(() => queries.mockRestore());
const comparisons = ({ tenant }) =>
  queries.mock.calls.filter(([{ text }]) => text?.includes('json_agg(t.version)') && text.includes(tenant.schema))
    .length;

async function stocked() {
  const admin = await newTenant(MODELS);
  await admin.mustLoad('Region', 'name\nNorth\nSouth\n');
  await admin.mustLoad(
    'Item',
    manyRows('sku,code,origin,qty', RECORDS, (n) => `S${n},c${n},o,1`),
  );
  await admin.sql(
    `update "Item" set note = ' padded ', qty = 500 where id % 7 = 0; alter table "Item" add check (qty <> 13)`,
  );
  return admin;
}

const rarely = (usual, ...odd) =>
  fc.oneof({ weight: 40, arbitrary: fc.constantFrom(...usual) }, fc.constantFrom(...odd));
const cells = fc.tuple(
  rarely([0], 1, -3, 100),
  rarely(['own'], 'c1', 'c2', 'new', ''),
  rarely(['o'], 'p'),
  rarely(['1', '2', '3'], '', 'x', '500', '13'),
  rarely(['', 'a', 'padded', 'q"\\N\n,', 'NULL'], ' padded '),
  fc.constantFrom('', '1.5', '123456789012345678.99'),
  fc.constantFrom('', '0.1', '1e300'),
  fc.constantFrom('', 'Y', 'N'),
  fc.constantFrom('', '2025-03-01T10:00:00.123456+02:00'),
  rarely(['', 'North', 'South'], 'Nowhere'),
  rarely([''], 'Y'),
);
const files = fc.array(cells, { minLength: RECORDS, maxLength: RECORDS }).map((rows) => {
  const lines = rows.map(([shift, code, ...rest], index) => {
    const n = index + 1 + shift;
    return [`S${n}`, code === 'own' ? `c${n}` : code, ...rest];
  });
  return `${HEADER}\n${stringify(lines)}`;
});

/** Without ids, which a slice that is tried twice uses up. */
const table = (admin) =>
  admin.sql(
    `select to_jsonb(t) - 'id' - 'dateCreated' - 'lastUpdated' || jsonb_build_object('price', price::text) as row from "Item" t order by sku`,
  );

test('reading only the differences equals reading each record, and so does its undo', async () => {
  const tenants = [await stocked(), await stocked()];
  await addHook(tenants[1], 'Item', 'BEFORE_UPDATE', '// It is enough that it might look at oldObject.');
  for (const [run, file] of (await fc.sample(files, { seed: 6, numRuns: 6 })).entries()) {
    const [quick, slow] = await Promise.all(
      tenants.map(async (admin) => {
        const job = await importInBatches(admin, 'Item', file, 24, { ignoreBlanks: run === 5 });
        const account = { counts: job.counts, rows: await admin.rows(job), table: await table(admin) };
        if (run % 2 === 0) return account;
        return { ...account, undone: (await admin.undo(job)).counts, restored: await table(admin) };
      }),
    );
    expect(quick).toEqual(slow);
  }
  expect(comparisons(tenants[0])).toBeGreaterThan(12);
  expect(comparisons(tenants[1])).toBe(0);
});

const changing = (line = (n) => `S${n},2`) => manyRows('sku(*),qty', RECORDS, line);

test('a new row whose hook reads the model sees the rows before it, and none after it', async () => {
  const admin = await stocked();
  await addHook(
    admin,
    'Item',
    'BEFORE_CREATE',
    `object.note = String(await application.records.count('Item', { qty: 2 }))`,
  );
  const job = await importInBatches(
    admin,
    'Item',
    changing((n) => (n === 33 ? 'New,1' : `S${n},2`)),
    24,
  );
  expect(outcomes(job)).toEqual({ created: 1, updated: 59 });
  expect((await admin.by('Item', 'sku')).New.note).toBe('32');
  expect(comparisons(admin)).toBeGreaterThan(0);
});

test('a rule that looks at another field still sees each record', async () => {
  const admin = await stocked();
  await admin.sql(`update "Item" set weight = 1 where sku = 'S50'`);
  const rule = { rule: 'HasControllingField', arguments: { ControllingField: 'qty', NotAllowedWhen: ['2'] } };
  const domainClass = (await admin.by('DomainClass', 'shortName')).Item;
  await admin.create('ValidationRule', { domainClass, fieldName: 'weight', ...rule });
  const job = await importInBatches(admin, 'Item', changing(), 24);
  expect((await admin.rows(job)).map(({ row, problems }) => [row, problems[0].code])).toEqual([
    [50, 'not_allowed_when'],
  ]);
});
