import { finishRun } from '../core/actions/end-run.ts';
import { withConnection } from '../core/db/session.ts';
import type { Tenant } from '../core/db/tables.ts';
import { finishImport } from '../core/imports/finish.ts';
import { tenantOfJob } from '../core/jobs/job-tenant.ts';
import { type JobKind, jobsToCheck } from '../core/jobs/open-jobs.ts';
import type { Store } from '../core/records/context.ts';
import { finishPackage } from '../core/seeds/seed-package.ts';
import type { JobClient } from '../workflows/client.ts';

const CHECK_SECONDS = 10;

const FINISH: Record<JobKind, (store: Store, tenant: Tenant, id: number, interruption: string) => Promise<void>> = {
  import: finishImport,
  seeds: finishPackage,
  action: finishRun,
};

/** Leaves no job unfinished that has no running workflow. */
export async function sweep(store: Store, jobs: JobClient): Promise<void> {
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
