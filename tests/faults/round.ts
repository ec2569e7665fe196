import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../support/until.ts';
import { BATCH_ROWS } from './cluster.ts';
import { FAULTS } from './faults.ts';
import { gateNextImport } from './gate.ts';
import { accountOf, prepareRun, ROWS, tableOf } from './runs.ts';

/** More would leave less than a batch between two gates. */
export const MOST_FAULTS = 15;
const LAST_GATE = 0.95;

/** Numbers from 0 up to 1. */
export function seeded(seed) {
  let drawn = 0;
  return () => hash('sha256', `${seed}/${drawn++}`, 'buffer').readUInt32BE() / 2 ** 32;
}

export function shuffled(items, random) {
  const ranked = items.map((item) => ({ item, rank: random() }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

/** A random point in each of `count` equal stretches, no two in one batch, and then the last gate. */
function pointsFor(count, random) {
  const stretch = LAST_GATE / count;
  const leeway = stretch - (BATCH_ROWS + 1) / ROWS;
  return [...Array.from({ length: count }, (_, index) => index * stretch + random() * leeway), LAST_GATE];
}

async function runUndisturbed(cluster, kind) {
  const run = await prepareRun(cluster, kind);
  const job = await run.tenant.admin().ended(await run.start(0));
  return { account: await accountOf(run, job), table: await tableOf(run.tenant) };
}

export function undisturbed(cluster, kind) {
  cluster.undisturbed[kind] ??= runUndisturbed(cluster, kind);
  return cluster.undisturbed[kind];
}

async function jobOf({ tenant, job }) {
  return tenant.admin().get(`/api/imports/${job.id}`);
}

/** Gives each run's busy worker. A job that has ended reaches no gate, and says why. */
async function atGates(runs) {
  try {
    return await Promise.all(runs.map(({ gate }) => gate.reached()));
  } finally {
    for (const job of await Promise.all(runs.map(jobOf)))
      assert.equal(job.finishedAt, null, `A job ended before its faults did: ${job.log.join(' ')}`);
  }
}

/**
 * Runs a job of each of `kinds` at once, each in a tenant of its own, and strikes the faults in order. A fault of a
 * process hits them all; one of a tenant hits the first, which must commit in batches. Gives the runs once they have ended.
 */
export async function strikeRound(cluster, { kinds, faults, random, onStruck }) {
  const own = faults.map((name, step) => ({ ...FAULTS[name], step })).filter(({ on }) => on);
  const runs = [];
  for (const { on, check, step } of [...kinds.map((on) => ({ on })), ...own]) {
    await undisturbed(cluster, on);
    runs.push({ ...(await prepareRun(cluster, on)), check, step });
  }
  const points = pointsFor(faults.length, random);
  const moveGates = (share) => Promise.all(runs.map(({ gate }) => gate.moveTo(share)));
  for (const [index, run] of runs.entries()) {
    run.gate = await gateNextImport(cluster, run.tenant, run.length);
    run.job = await run.start(index % 2);
  }
  await moveGates(points[0]);
  let busy = await atGates(runs);
  for (const [step, name] of faults.entries()) {
    const run = runs.find((each) => each.step === step) ?? runs[0];
    const [api, delay, began] = [Math.floor(random() * 2), random() * 60, performance.now()];
    // The delay moves the fault to any moment of a batch, while the next gate keeps the job from ending.
    const letGo = () => moveGates(points[step + 1]).then(() => sleep(delay));
    await FAULTS[name].strike({ cluster, run, busy: busy[runs.indexOf(run)], api, step, letGo });
    busy = await atGates(runs);
    onStruck?.(name, (performance.now() - began) / 1000);
  }
  await Promise.all(runs.map(({ gate }) => gate.remove()));
  await until('no job is open', async () => (await cluster.sql('select from millrace.open_jobs')).length === 0);
  for (const run of runs) run.job = await jobOf(run);
  return runs;
}

export async function checkRun(cluster, run) {
  const expected = await undisturbed(cluster, run.kind);
  const unfinished = `select id from $tenant."ImportRecord" where "finishedAt" is null or status = 'RUNNING'`;
  assert.deepEqual(await run.tenant.sql(unfinished), []);
  if (run.check) await run.check(run, expected);
  else assert.deepEqual(await accountOf(run, run.job), expected.account);
  assert.deepEqual(await tableOf(run.tenant), expected.table);
}
