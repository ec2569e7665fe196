import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { importInBatches } from './in-process.ts';
import { saveOneRow } from './one-by-one.ts';
import { csvOf, files, HOOKS, RUNS, reset, SEED, stateOf, tenantWith } from './random-files.ts';

async function imported(admin, file, rows, batchRows) {
  await reset(admin);
  const job = await importInBatches(admin, 'Part', csvOf(file, rows), batchRows, { ignoreBlanks: file.ignoreBlanks });
  const [problems, warnings] = await Promise.all([admin.rows(job), admin.rows(job, 'warning')]);
  return { counts: outcomes(job), problems, warnings, table: await stateOf(admin) };
}

test.for(Object.keys(HOOKS))(
  'with %s, an import in batches equals saving its rows one by one',
  { timeout: 600_000 },
  async (hooks) => {
    const admin = await tenantWith(hooks);
    const seen = new Set();
    const property = fc.asyncProperty(files, async (file) => {
      await reset(admin);
      const rows = file.rows.map((row) => ({ ...row }));
      const expected = [];
      for (const row of rows) expected.push(await saveOneRow(admin, file, row));
      const table = await stateOf(admin);

      const result = await imported(admin, file, rows, file.batchRows);
      const open = expected.flatMap((outcome, index) =>
        ['failed', 'skipped'].includes(outcome) ? [[index + 1, outcome]] : [],
      );
      expect(result.problems.map(({ row, outcome }) => [row, outcome])).toEqual(open);
      expect(result.counts).toEqual(
        Object.fromEntries([...Map.groupBy(expected, String)].map(([name, all]) => [name, all.length])),
      );
      expect(result.table).toEqual(table);
      for (const outcome of expected) seen.add(outcome);
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
    expect(seen.size).toBe(6);
  },
);

test('the batch size changes nothing, also where rows wait for later ones', { timeout: 600_000 }, async () => {
  const admin = await tenantWith('computing hooks');
  const codes = new Set();
  const property = fc.asyncProperty(files, async (drawn) => {
    const file = { ...drawn, optional: [...drawn.optional, 'parent'] };
    const singly = await imported(admin, file, file.rows, 1);
    expect(await imported(admin, file, file.rows, file.batchRows)).toEqual(singly);
    for (const { problems } of singly.problems) for (const { code } of problems) codes.add(code);
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
  expect([...codes]).toEqual(expect.arrayContaining(['reference_cycle', 'not_found', 'duplicate', 'referenced']));
});
