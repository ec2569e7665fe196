// After a batch that only created records, an import takes the next keys to be new without looking.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { addHook } from '../hooks/hooks.ts';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { importInBatches } from './in-process.ts';
import { RUNS, SEED } from './random-files.ts';

const BATCH = 8;
const HEADER = 'sku(*),shelf(*),code,qty,DELETE_FLAG';
const fresh = (from, count) => Array.from({ length: count }, (_, n) => `N${from + n},1,,1,`);

async function shelves() {
  const admin = await newTenant({
    Item: {
      $: { keys: [['sku', 'shelf']] },
      sku: 'STRING',
      shelf: 'STRING',
      code: { type: 'STRING', unique: true },
      qty: { type: 'INTEGER', nullable: false },
    },
  });
  await addHook(admin, 'Item', 'BEFORE_CREATE', `if (object.qty === 7) object.sku = 'moved ' + object.sku;`);
  async function imported(lines, batchRows) {
    await admin.sql(`
      delete from "Item";
      insert into "Item" (sku, shelf, code, qty) values ('A', '1', 'a', 1), ('B', null, null, 1)`);
    const file = [HEADER, ...fresh(0, BATCH), ...lines].join('\n');
    const job = await importInBatches(admin, 'Item', file, batchRows, { ignoreBlanks: true });
    return {
      counts: outcomes(job),
      problems: await admin.rows(job),
      table: await admin.sql('select sku, shelf, code, qty, version from "Item" order by id'),
    };
  }
  return { admin, imported };
}

test('a stored key is found, whatever its row would have come to as a new one', async () => {
  const { imported } = await shelves();
  const cases = [
    ['A,1,,2,', 'updated'],
    ['N0,1,,2,', 'updated'],
    ['N20,1,,2,', 'updated'],
    // A unique index passes an empty value.
    ['B,,,2,', 'updated'],
    // As a new record, it would get another key from the hook.
    ['A,1,,7,', 'updated'],
    // As a new record, it would lack a quantity.
    ['A,1,,,', 'unchanged'],
    ['A,1,,,Y', 'deleted'],
  ];
  for (const [line, outcome] of cases) {
    const { counts } = await imported([...fresh(20, 3), line, ...fresh(30, 4)], BATCH);
    expect(counts, line).toEqual({ created: 15, [outcome]: 1 });
  }
});

test('a stored key is found after the unique index was dropped by hand', async () => {
  const { admin, imported } = await shelves();
  const [{ name }] = await admin.sql(`
    select indexname as name from pg_indexes where schemaname = current_schema and indexdef like '%(sku, shelf)'`);
  await admin.sql(`drop index "${name}"`);
  const { counts } = await imported([...fresh(20, 3), 'A,1,,2,', ...fresh(30, 4)], BATCH);
  expect(counts).toEqual({ created: 15, updated: 1 });
});

test('a file of mostly new keys comes to the same as row by row', { timeout: 600_000 }, async () => {
  const { imported } = await shelves();
  const odd = fc.tuple(
    fc.constantFrom('A', 'B', 'C', 'moved C', 'N1', 'N22'),
    fc.constantFrom('1', '1', ''),
    fc.constantFrom('', '', 'a', 'b'),
    fc.constantFrom('1', '2', '7', '', 'many'),
    fc.constantFrom('', '', '', 'Y'),
  );
  const files = fc.array(fc.option(odd, { freq: 2 }), { minLength: 12, maxLength: 20 });
  const seen = new Set();
  const property = fc.asyncProperty(files, async (rows) => {
    const lines = rows.map((cells, n) => (n % 2 && cells?.join()) || fresh(20 + n, 1)[0]);
    const singly = await imported(lines, 1);
    expect(await imported(lines, BATCH)).toEqual(singly);
    for (const outcome of Object.keys(singly.counts)) seen.add(outcome);
  });
  await fc.assert(property, { seed: SEED, numRuns: Math.ceil(RUNS / 2), endOnFailure: true });
  expect([...seen]).toEqual(expect.arrayContaining(['created', 'updated', 'failed']));
});
