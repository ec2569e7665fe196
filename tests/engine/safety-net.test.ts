import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { importInBatches } from './in-process.ts';
import { csvOf, files, RUNS, reset, SEED, stateOf, tenantWith } from './random-files.ts';

const unversioned = ({ parts, movements }) => ({ movements, parts: parts.map(({ version, ...part }) => part) });

test.for(['no hooks', 'reading and writing hooks'])(
  'with %s, a dry run foretells the import and undo takes it back',
  { timeout: 600_000 },
  async (hooks) => {
    const admin = await tenantWith(hooks);
    const undone = new Set();
    const property = fc.asyncProperty(files, async (file) => {
      await reset(admin);
      const start = await stateOf(admin);
      const run = (options) =>
        importInBatches(admin, 'Part', csvOf(file), file.batchRows, { ignoreBlanks: file.ignoreBlanks, ...options });
      const account = async (job) => [outcomes(job), await admin.rows(job), await admin.rows(job, 'warning')];
      const foretold = await account(await run({ dryRun: true }));
      expect(await stateOf(admin)).toEqual(start);
      const job = await run({});
      expect(await account(job)).toEqual(foretold);

      const undo = await admin.undo(job);
      expect(await admin.rows(undo)).toEqual([]);
      expect(unversioned(await stateOf(admin))).toEqual(unversioned(start));
      for (const outcome of Object.keys(outcomes(undo))) undone.add(outcome);
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
    expect([...undone]).toEqual(expect.arrayContaining(['created', 'updated', 'deleted']));
  },
);
