import { ApplicationFailure, Context } from '@temporalio/activity';
import { isPassing } from '../core/db/sql-states.ts';
import type { Tenant } from '../core/db/tables.ts';
import { Refusal } from '../core/errors.ts';
import { tenantOfJob } from '../core/jobs/job-tenant.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { log, withLogContext } from '../core/log.ts';
import type { Store } from '../core/records/context.ts';

const HEARTBEAT_MILLISECONDS = 2000;

/** An error that is no outage may still be a fluke, so it gets this many tries before it ends the job. */
const TRIES = 4;
/** In case heartbeats are lost, and the count with them. */
const MOST_ATTEMPTS = 20;

type Work<T> = (tenant: Tenant, signal: AbortSignal) => Promise<T>;

/** Runs core work for a job: with heartbeats, with its name in the log, and with errors that put nobody's data into the history. */
export function runForJob<T>(store: Store, job: JobRef, work: Work<T>): Promise<T> {
  const { workflowExecution } = Context.current().info;
  return withLogContext({ tenant: job.tenant, job: workflowExecution?.workflowId }, () =>
    runActivity(store, job, work),
  );
}

async function runActivity<T>(store: Store, job: JobRef, work: Work<T>): Promise<T> {
  const context = Context.current();
  const { activityType, attempt } = context.info;
  log.info({ activityType, attempt }, 'activity started');
  // Temporal's own count of attempts includes outages, so the other errors are counted in the heartbeat.
  let faults = Number(context.info.heartbeatDetails ?? 0);
  const heartbeat = setInterval(() => context.heartbeat(faults), HEARTBEAT_MILLISECONDS);
  try {
    return await work(await tenantOfJob(store.pool, job), context.cancellationSignal);
  } catch (error) {
    if (context.cancellationSignal.aborted) {
      log.info({ activityType }, 'activity interrupted');
      throw ApplicationFailure.retryable('The activity was interrupted', 'Interrupted');
    }
    if (isPassing(error)) {
      log.warn({ activityType, error: String(error) }, 'the database is not available; the job will go on');
      throw ApplicationFailure.retryable('The database is not available', 'Outage');
    }
    log.error({ activityType, attempt, error: error instanceof Error ? error.stack : error }, 'activity failed');
    context.heartbeat(++faults);
    const nonRetryable = error instanceof Refusal || faults >= TRIES || attempt >= MOST_ATTEMPTS;
    throw ApplicationFailure.create({ message: "See the worker's log", type: 'InternalError', nonRetryable });
  } finally {
    clearInterval(heartbeat);
  }
}
