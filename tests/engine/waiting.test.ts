import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { orderWaiting, Pairs } from '../../core/imports/apply/waiting-order.ts';
import { outcomes } from '../support/client.ts';
import { manyRows, STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { SEED } from './random-files.ts';

test('a chain of 20,000 rows resolves, each referring to the next', async () => {
  const admin = await newTenant(STOCK);
  const job = await admin.load(
    'Item',
    manyRows('sku(*),parent.sku', 20_000, (n) => `N${n},${n < 20_000 ? `N${n + 1}` : ''}`),
  );
  expect(outcomes(job)).toEqual({ created: 20_000 });
  expect(job.log.filter((line) => line.includes('waited'))).toHaveLength(1);
  const linked = `select count(*) from "Item" c join "Item" p on p.id = c.parent where p.sku = 'N' || substr(c.sku, 2)::int + 1`;
  expect(await admin.sql(linked)).toEqual([{ count: 19_999 }]);
});

test('a long chain whose root is refused fails in two rounds, not in one for each row', async () => {
  const admin = await newTenant({
    Node: { code: 'STRING', size: { type: 'INTEGER', nullable: false }, parent: { type: 'DOMAIN_OBJECT', to: 'Node' } },
  });
  const chain = manyRows('code(*),size,parent.code', 3000, (n) => `N${n},${n < 3000 ? 1 : ''},N${n + 1}`);
  const job = await admin.load('Node', `${chain}N3001,1,\n`);
  expect(outcomes(job)).toEqual({ created: 1, failed: 3000 });
  expect(job.log.filter((line) => line.includes('waited'))).toHaveLength(2);
});

test('a key that waits keeps its rows in order, and a later row of it makes no false cycle', async () => {
  const admin = await newTenant(STOCK);
  const job = await admin.load('Item', 'sku(*),name,parent.sku\nA,a,B\nB,first,C\nB,second,A\nC,c,\n');
  expect(outcomes(job)).toEqual({ created: 3, updated: 1 });
  expect(await admin.by('Item', 'sku')).toMatchObject({
    A: { parent: { label: 'B' } },
    B: { name: 'second', parent: { label: 'A' } },
  });
});

test('every waiting row is placed once, after what it needs and after the row ahead of it', () => {
  const value = fc.nat(7);
  const row = fc.record({
    needs: fc.uniqueArray(value, { maxLength: 2 }),
    provides: fc.uniqueArray(value, { maxLength: 2 }),
    key: fc.nat(12),
  });
  const property = fc.property(fc.array(row, { maxLength: 15 }), (rows) => {
    const graph = { rows: rows.length, values: 8, needs: new Pairs(), provides: new Pairs() };
    for (const [index, each] of rows.entries()) {
      for (const side of ['needs', 'provides']) for (const wanted of each[side]) graph[side].add(index, wanted);
    }
    const nextWithKey = Int32Array.from(rows, ({ key }, index) =>
      rows.findIndex((other, at) => at > index && other.key === key),
    );
    const { order, verdictOf } = orderWaiting({ ...graph, nextWithKey });

    expect([...order].sort((a, b) => a - b)).toEqual([...rows.keys()]);
    const provided = new Set();
    for (const [place, index] of order.entries()) {
      if (nextWithKey[index] >= 0) expect(order.indexOf(nextWithKey[index])).toBeGreaterThan(place);
      if (verdictOf(index)) continue;
      expect(rows[index].needs.filter((wanted) => !provided.has(wanted))).toEqual([]);
      for (const given of rows[index].provides) provided.add(given);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 3000 });
});
