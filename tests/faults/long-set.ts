import { parseArgs } from 'node:util';
import { Cluster } from './cluster.ts';
import { FAULTS } from './faults.ts';
import { checkRun, MOST_FAULTS, seeded, shuffled, strikeRound } from './round.ts';

const KINDS = [
  ['keyless', 'atomic', 'unique'],
  ['keyed', 'undo', 'unique'],
];

const { values } = parseArgs({
  options: {
    count: { type: 'string', default: '100' },
    seed: { type: 'string', default: String(Date.now() % 1_000_000) },
    only: { type: 'string', default: '' },
  },
});
const count = Number(values.count);
const names = Object.keys(FAULTS).filter((name) => name.includes(values.only));
if (!Number.isInteger(count) || count < 1 || names.length === 0) {
  console.error(`--count takes a whole number from 1, and --only a part of: ${Object.keys(FAULTS).join('; ')}.`);
  process.exit(1);
}

const random = seeded(values.seed);
const deck = names.flatMap((name) => Array(FAULTS[name].weight).fill(name));
const waiting = Array.from({ length: Math.ceil(count / deck.length) }, () => shuffled(deck, random))
  .flat()
  .slice(0, count);
const seconds = Object.fromEntries(names.map((name) => [name, []]));
const failures = [];
let checked = 0;
let cluster: Cluster | undefined;

// The processes have groups of their own, so Ctrl-C does not reach them.
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, async () => {
    waiting.length = 0;
    await cluster?.stop();
    process.exit(1);
  });
}

console.log(`Seed ${values.seed}`);
for (let round = 0; waiting.length > 0; round++) {
  const faults = waiting.splice(0, MOST_FAULTS);
  try {
    if (!cluster) {
      cluster = new Cluster();
      await cluster.start();
    }
    const runs = await strikeRound(cluster, {
      kinds: KINDS[round % KINDS.length],
      faults,
      random: seeded(`${values.seed}/${round}`),
      onStruck: (name, took) => seconds[name].push(took),
    });
    for (const run of runs) {
      await checkRun(cluster, run).catch((error) => failures.push([`Round ${round + 1}, ${run.kind}`, faults, error]));
      checked++;
    }
  } catch (error) {
    failures.push([`Round ${round + 1}`, faults, error, cluster.errors().slice(-10)]);
    // Its jobs may be stuck at their gates.
    await cluster.stop();
    cluster = undefined;
  }
  console.log(`Round ${round + 1}: ${waiting.length} faults to go, ${failures.length} failures`);
}
await cluster?.stop();

const struck = Object.entries(seconds).filter(([, times]) => times.length > 0);
console.table(
  Object.fromEntries(
    struck.map(([name, times]) => [
      name,
      { struck: times.length, 'longest, in seconds': Math.ceil(Math.max(...times)) },
    ]),
  ),
);
for (const failure of failures) console.error(...failure);
const total = Object.values(seconds).flat().length;
console.log(`${total} faults, ${checked} jobs checked, ${failures.length} failures, ${Math.round(process.uptime())} s`);
process.exitCode = failures.length > 0 ? 1 : 0;
