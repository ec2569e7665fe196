import type { Pool } from '../core/db/pool.ts';
import { PROBE_MILLISECONDS, probe, shared } from '../core/db/probe.ts';
import type { Problem } from '../core/errors.ts';
import { scrape } from '../core/metrics/scrape.ts';
import { within } from '../core/within.ts';
import type { JobClient } from '../workflows/client.ts';

const FAULTS = {
  stopping: 'Millrace is stopping.',
  seeds: 'The seeds are still loading.',
  postgresql: 'PostgreSQL does not answer.',
  temporal: 'Temporal does not answer.',
  queues: 'The queues for mail and clean-up cannot be reached.',
};

/** What a process knows of itself. */
export interface NodeState {
  hasSeeds: boolean;
  isStopping: boolean;
  /** Throws if the queues' backend is away. Only for a process whose readiness depends on that. */
  checkQueues?: () => Promise<void>;
}

/** What a process tells those who watch it. Both answer within seconds, whatever hangs. */
export interface Monitor {
  /** `workerPolls` is null when Temporal does not say. */
  readiness(): Promise<{ failing: Problem[]; workerPolls: boolean | null }>;
  metrics(): Promise<string>;
}

function fails(check: Promise<unknown> | undefined): Promise<boolean> {
  return within(PROBE_MILLISECONDS, check).then(
    () => false,
    () => true,
  );
}

export function createMonitor(pool: Pool, jobs: JobClient, state: NodeState): Monitor {
  const askServers = shared(() =>
    Promise.all([
      fails(probe(pool, 'select')),
      fails(jobs.check()),
      fails(state.checkQueues?.()),
      within(PROBE_MILLISECONDS, jobs.hasWorker()).catch(() => null),
    ]),
  );
  return {
    metrics: shared(() => scrape(pool)),
    async readiness() {
      const [postgresql, temporal, queues, workerPolls] = await askServers();
      const found = { stopping: state.isStopping, seeds: !state.hasSeeds, postgresql, temporal, queues };
      const parts = (Object.keys(FAULTS) as (keyof typeof FAULTS)[]).filter((part) => found[part]);
      return { failing: parts.map((code) => ({ column: null, code, message: FAULTS[code] })), workerPolls };
    },
  };
}
