import { finishRun } from '../core/actions/end-run.ts';
import { withConnection, withSession } from '../core/db/session.ts';
import type { Tenant } from '../core/db/tables.ts';
import { finishImport } from '../core/imports/finish.ts';
import { callJobs } from '../core/jobs/job-calls.ts';
import type { JobKind } from '../core/jobs/job-names.ts';
import { tenantOfJob } from '../core/jobs/job-tenant.ts';
import { jobsToCheck, type OpenJob, restingJobsToCheck } from '../core/jobs/open-jobs.ts';
import { log, withLogContext } from '../core/log.ts';
import type { Store } from '../core/records/context.ts';
import { finishPackage } from '../core/seeds/finish-package.ts';
import { finishWizardRun } from '../core/wizards/advance-run.ts';
import type { JobClient } from '../workflows/client.ts';
import { workflowId } from '../workflows/names.ts';
import { STANDING } from './standing.ts';

const CHECK_SECONDS = 10;

const FINISH: Record<JobKind, (store: Store, tenant: Tenant, id: number, interruption: string) => Promise<void>> = {
  import: finishImport,
  seeds: finishPackage,
  action: finishRun,
  wizard: finishWizardRun,
  // Events must not be lost, so it only starts again.
  outgoing: ({ pool }, tenant, id) => withSession(pool, tenant, (session) => callJobs(session, 'outgoing', [id])),
};

/**
 * After a restore, Temporal can be ahead of the database, whose ids are then given out a second time. So a workflow
 * may have gone by a record that no longer says the same, or by another job's.
 */
async function check(store: Store, jobs: JobClient, job: OpenJob): Promise<void> {
  const state = await jobs.stateOf(job);
  if (!state || state.status === 'COMPLETED') return jobs.send(job);
  const { status, isAsleep, closedAt, isSecondTry } = state;
  // A workflow that fails ends its job's record. This one could not, as happens when the database is gone.
  if (status === 'FAILED' && !isSecondTry) return jobs.send(job, { isSecondTry: true });
  const isOpen = status === 'RUNNING' || status === 'CONTINUED_AS_NEW';
  if (isOpen && !isAsleep) return;

  const tenant = await tenantOfJob(store.pool, job);
  const { createdAt, isDue } = await withSession(store.pool, tenant, (session) => STANDING[job.kind](session, job.id));
  if (isOpen) return isDue ? jobs.wake(job) : undefined;
  if (closedAt && createdAt && closedAt < createdAt) return jobs.send(job);
  await FINISH[job.kind](store, tenant, job.id, `The job's workflow ended as ${status} in Temporal.`);
}

/** Leaves no job unfinished whose workflow has ended or oversleeps. Wizard runs come last, so that they hold up no other. */
export async function sweep(store: Store, jobs: JobClient): Promise<void> {
  for (const claim of [jobsToCheck, restingJobsToCheck]) {
    const claimed = await withConnection(store.pool, (connection) => claim(connection, CHECK_SECONDS));
    for (const job of claimed)
      await withLogContext({ tenant: job.tenant, job: workflowId(job.kind, job) }, () =>
        check(store, jobs, job).catch(async (error: unknown) => {
          // An outage ends the sweep. One job's own trouble must not keep the others from their turn.
          await Promise.all([jobs.check(), store.pool.query('select')]);
          log.warn({ error: String(error) }, 'an open job could not be checked');
        }),
      );
  }
}
