import { setTimeout } from 'node:timers/promises';
import { withConnection, withSession } from '../core/db/session.ts';
import { listTenants } from '../core/db/tenants.ts';
import { log } from '../core/log.ts';
import { foldCounts } from '../core/models/record-counts.ts';
import type { Store } from '../core/records/context.ts';
import type { JobClient } from '../workflows/client.ts';
import { sweep } from './sweep.ts';

const ROUNDS_BETWEEN_FOLDS = 30;

async function foldAllCounts({ pool }: Store): Promise<void> {
  for (const tenant of await withConnection(pool, listTenants)) await withSession(pool, tenant, foldCounts);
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
