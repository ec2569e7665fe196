import { ApplicationFailure, Context } from '@temporalio/activity';
import { isPassing } from '../core/db/sql-states.ts';
import type { Tenant } from '../core/db/tables.ts';
import { Refusal } from '../core/errors.ts';
import { tenantOfJob } from '../core/jobs/job-tenant.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { log } from '../core/log.ts';
import type { Store } from '../core/records/context.ts';

const HEARTBEAT_MILLISECONDS = 2000;

/** An error that is no outage may still be a fluke, so it gets this many tries before it ends the job. */
const TRIES = 4;
/** In case heartbeats are lost, and the count with them. */
const MOST_ATTEMPTS = 20;

/** Runs core work for a job: with heartbeats, and with errors that put nobody's data into the history. */
export async function runForJob<T>(
  store: Store,
  job: JobRef,
  work: (tenant: Tenant, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const context = Context.current();
  // Temporal's own count of attempts includes outages, so the other errors are counted in the heartbeat.
  let faults = Number(context.info.heartbeatDetails ?? 0);
  const heartbeat = setInterval(() => context.heartbeat(faults), HEARTBEAT_MILLISECONDS);
  try {
    return await work(await tenantOfJob(store.pool, job), context.cancellationSignal);
  } catch (error) {
    const { activityType, attempt } = context.info;
    if (context.cancellationSignal.aborted)
      throw ApplicationFailure.retryable('The activity was interrupted', 'Interrupted');
    if (isPassing(error)) {
      log.warn({ ...job, activityType, error: String(error) }, 'the database is not available; the job will go on');
      throw ApplicationFailure.retryable('The database is not available', 'Outage');
    }
    log.error(
      { ...job, activityType, attempt, error: error instanceof Error ? error.stack : error },
      'activity failed',
    );
    context.heartbeat(++faults);
    const nonRetryable = error instanceof Refusal || faults >= TRIES || attempt >= MOST_ATTEMPTS;
    throw ApplicationFailure.create({ message: "See the worker's log", type: 'InternalError', nonRetryable });
  } finally {
    clearInterval(heartbeat);
  }
}
