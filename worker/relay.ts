import { setTimeout } from 'node:timers/promises';
import { withConnection, withSession } from '../core/db/session.ts';
import type { Tenant } from '../core/db/tables.ts';
import { listTenants } from '../core/db/tenants.ts';
import { discardBrokenUploads } from '../core/files/stored-files.ts';
import { finishImport } from '../core/imports/finish.ts';
import { expireUndoData } from '../core/imports/undo/submit.ts';
import { tenantOfJob } from '../core/jobs/job-tenant.ts';
import { type JobKind, jobsToCheck } from '../core/jobs/open-jobs.ts';
import { log } from '../core/log.ts';
import { foldCounts } from '../core/models/record-counts.ts';
import type { Store } from '../core/records/context.ts';
import { finishPackage } from '../core/seeds/seed-package.ts';
import type { JobClient } from '../workflows/client.ts';

const CHECK_SECONDS = 10;
const ROUNDS_BETWEEN_FOLDS = 30;
const ROUNDS_BETWEEN_CLEARING = 3600;

const FINISH: Record<JobKind, (store: Store, tenant: Tenant, id: number, interruption: string) => Promise<void>> = {
  import: finishImport,
  seeds: finishPackage,
};

/** Leaves no job unfinished that has no running workflow. */
async function sweep(store: Store, jobs: JobClient): Promise<void> {
  for (const job of await withConnection(store.pool, (connection) => jobsToCheck(connection, CHECK_SECONDS))) {
    const status = await jobs.statusOf(job);
    if (status === 'RUNNING' || status === 'CONTINUED_AS_NEW') continue;
    // Temporal has lost the workflow, or PostgreSQL was restored to a time before it completed.
    if (status === undefined || status === 'COMPLETED') await jobs.send(job);
    else
      await FINISH[job.kind](
        store,
        await tenantOfJob(store.pool, job),
        job.id,
        `The job's workflow ended as ${status} in Temporal.`,
      );
  }
}

async function clearUp(store: Store): Promise<void> {
  for (const tenant of await withConnection(store.pool, listTenants)) {
    await expireUndoData(store, tenant);
    await withSession(store.pool, tenant, discardBrokenUploads);
  }
}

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
    if (round % ROUNDS_BETWEEN_CLEARING === 60) {
      await clearUp(store).catch((error: unknown) =>
        log.warn({ error: String(error) }, 'old data could not be removed'),
      );
    }
    await setTimeout(1000, undefined, { signal }).catch(() => {});
  }
}
