import { afterAll, beforeAll, expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { Cluster } from './cluster.ts';
import { FAULTS } from './faults.ts';
import { checkRun, seeded, shuffled, strikeRound, undisturbed } from './round.ts';

const cluster = new Cluster();
beforeAll(() => cluster.start());
afterAll(() => cluster.stop());

test('undisturbed, the files create, update, delete and fail rows', async () => {
  const { account, table } = await undisturbed(cluster, 'keyed');
  expect(outcomes(account)).toMatchObject({ updated: 80, unchanged: 40, deleted: 40 });
  expect(account.counts.failed).toBeGreaterThan(28);
  expect(table).toContainEqual(expect.objectContaining({ code: 'N1', computed: 'N1:2', parent: 'N56' }));
  expect(outcomes((await undisturbed(cluster, 'unique')).account)).toEqual({
    created: 383,
    unchanged: 191,
    updated: 191,
    failed: 35,
  });
  expect(outcomes((await undisturbed(cluster, 'atomic')).account)).toEqual({
    created: 640,
    updated: 80,
    unchanged: 40,
    deleted: 40,
  });
});

test('imports, an atomic import, an undo and retries come through each kind of fault', async () => {
  const random = seeded(1);
  const faults = shuffled(
    Object.keys(FAULTS).filter((name) => !FAULTS[name].takesAMinute),
    random,
  );
  const runs = await strikeRound(cluster, { kinds: ['keyless', 'atomic', 'undo', 'unique'], faults, random });
  for (const run of runs) await checkRun(cluster, run);
}, 400_000);
