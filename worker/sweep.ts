import { finishRun } from '../core/actions/end-run.ts';
import { withConnection, withSession } from '../core/db/session.ts';
import type { Tenant } from '../core/db/tables.ts';
import { finishImport } from '../core/imports/finish.ts';
import { callJobs } from '../core/jobs/job-calls.ts';
import type { JobKind } from '../core/jobs/job-names.ts';
import { tenantOfJob } from '../core/jobs/job-tenant.ts';
import { jobsToCheck, type OpenJob, restingJobsToCheck } from '../core/jobs/open-jobs.ts';
import { withLogContext } from '../core/log.ts';
import type { Store } from '../core/records/context.ts';
import { finishPackage } from '../core/seeds/seed-package.ts';
import { finishWizardRun } from '../core/wizards/advance-run.ts';
import type { JobClient } from '../workflows/client.ts';
import { workflowId } from '../workflows/names.ts';

const CHECK_SECONDS = 10;

const FINISH: Record<JobKind, (store: Store, tenant: Tenant, id: number, interruption: string) => Promise<void>> = {
  import: finishImport,
  seeds: finishPackage,
  action: finishRun,
  wizard: finishWizardRun,
  // Events must not be lost, so it only starts again.
  outgoing: ({ pool }, tenant, id) => withSession(pool, tenant, (session) => callJobs(session, 'outgoing', [id])),
};

async function check(store: Store, jobs: JobClient, job: OpenJob): Promise<void> {
  const status = await jobs.statusOf(job);
  if (status === 'RUNNING' || status === 'CONTINUED_AS_NEW') return;
  // Temporal has lost the workflow, or PostgreSQL was restored to a time before it completed.
  if (status === undefined || status === 'COMPLETED') return jobs.send(job);
  const tenant = await tenantOfJob(store.pool, job);
  await FINISH[job.kind](store, tenant, job.id, `The job's workflow ended as ${status} in Temporal.`);
}

/** Leaves no job unfinished that has no running workflow. Wizard runs come last, so that they hold up no other. */
export async function sweep(store: Store, jobs: JobClient): Promise<void> {
  for (const claim of [jobsToCheck, restingJobsToCheck]) {
    const claimed = await withConnection(store.pool, (connection) => claim(connection, CHECK_SECONDS));
    for (const job of claimed)
      await withLogContext({ tenant: job.tenant, job: workflowId(job.kind, job) }, () => check(store, jobs, job));
  }
}
