import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These are short files that take minutes. Left to the end, they would run beside an idle worker. */
const SLOWEST = /tests\/(faults|crash|engine|console)\//;

class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOWEST.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => isSlow(b) - isSlow(a));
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
