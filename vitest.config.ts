import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The files that go first, in this order. */
const FIRST = [
  /tests\/faults\//,
  // These start processes that go through every tenant of the shared server, of which there are few at first.
  /tests\/(seeds\/(pack|seeds)|actions\/engines|notifications\/inbox)\.test/,
  // These are short files that take minutes. Left to the end, they would run beside an idle worker.
  /tests\/(crash|console|engine|cli|embedded)\//,
];

function rankOf({ moduleId }) {
  const rank = FIRST.findIndex((pattern) => pattern.test(moduleId));
  return rank < 0 ? FIRST.length : rank;
}

class SlowestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    globalSetup: ['tests/support/global-setup.ts'],
    // The tests share the machine with real PostgreSQL and Temporal servers, and spend much of their time waiting for them.
    maxWorkers: 3,
    // Loading the product afresh would cost each file a second.
    isolate: false,
    sequence: { sequencer: SlowestFirst },
    testTimeout: 120_000,
    hookTimeout: 180_000,
    teardownTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 50 } },
  },
});
