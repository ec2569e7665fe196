import { setTimeout } from 'node:timers/promises';
import type { Core } from '../core/core.ts';
import { withConnection, withSession } from '../core/db/session.ts';
import { listTenants } from '../core/db/tenants.ts';
import { CALLS_TOPIC, gatherCalls } from '../core/jobs/job-calls.ts';
import { log } from '../core/log.ts';
import { foldCounts } from '../core/models/record-counts.ts';
import type { Store } from '../core/records/context.ts';
import type { JobClient } from '../workflows/client.ts';
import { sweep } from './sweep.ts';

const ROUNDS_BETWEEN_FOLDS = 30;
const CALL_PAUSE_MILLISECONDS = 200;

async function foldAllCounts({ pool }: Store): Promise<void> {
  for (const tenant of await withConnection(pool, listTenants)) await withSession(pool, tenant, foldCounts);
}

/** Passes on the calls to jobs as they come. The pause bounds the signals that a busy model causes. */
export async function runCallRelay({ pool, announcements }: Core, jobs: JobClient, signal: AbortSignal): Promise<void> {
  for await (const _ of announcements.changes(CALLS_TOPIC, signal)) {
    // The relay proper reports an outage.
    if (!(await withConnection(pool, gatherCalls).catch(() => false))) continue;
    await jobs.deliver();
    await setTimeout(CALL_PAUSE_MILLISECONDS, undefined, { signal }).catch(() => {});
  }
}

/** Each second, delivers what a request could not and sweeps. Returns when `signal` aborts. */
export async function runRelay(store: Store, jobs: JobClient, signal: AbortSignal): Promise<void> {
  for (let round = 1; !signal.aborted; round++) {
    await jobs.deliver();
    await sweep(store, jobs).catch((error: unknown) =>
      log.warn({ error: String(error) }, 'open jobs could not be checked'),
    );
    if (round % ROUNDS_BETWEEN_FOLDS === 0) {
      await foldAllCounts(store).catch((error: unknown) =>
        log.warn({ error: String(error) }, 'record counts could not be folded'),
      );
    }
    await setTimeout(1000, undefined, { signal }).catch(() => {});
  }
}
