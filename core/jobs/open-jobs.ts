import { sql } from 'kysely';
import type { Connection, Session } from '../db/session.ts';
import { notePosted } from './job-events.ts';
import type { JobKind } from './job-names.ts';

export type JobMessage = 'start' | 'pause' | 'resume' | 'cancel';

/** All that a workflow knows of its job. The rest is in PostgreSQL. */
export interface JobRef {
  tenant: string;
  id: number;
}

/** A job that has not ended, with what Temporal has yet to be told about it. */
export interface OpenJob extends JobRef {
  kind: JobKind;
  tenantId: number;
  pending: JobMessage | null;
  revision: number;
}

/**
 * The outbox for Temporal. It commits with the job's record, so the message arrives even if Temporal is down
 * now. A later message replaces one that is still waiting: workflows take the truth from the record.
 */
export async function postToJob(
  session: Session,
  kind: JobKind,
  job: number,
  pending: JobMessage | null,
): Promise<OpenJob> {
  const { db, tenant } = session;
  const { revision } = await db
    .insertInto('millrace.open_jobs')
    .values({ kind, tenant: tenant.id, job, pending })
    .onConflict((conflict) =>
      conflict.columns(['kind', 'tenant', 'job']).doUpdateSet({ pending, revision: sql`open_jobs.revision + 1` }),
    )
    .returning('revision')
    .executeTakeFirstOrThrow();
  notePosted(session, kind, job, pending && pending !== 'start' ? pending : undefined);
  return { kind, tenant: tenant.name, tenantId: tenant.id, id: job, pending, revision };
}

export async function closeJob({ db, tenant }: Session, kind: JobKind, job: number): Promise<void> {
  await db
    .deleteFrom('millrace.open_jobs')
    .where('kind', '=', kind)
    .where('tenant', '=', tenant.id)
    .where('job', '=', job)
    .execute();
}

/** For a job that runs without a workflow: the sweep leaves it alone for as long as it shows signs of life. */
export async function vouchForJob({ client, tenant }: Session, kind: JobKind, job: number): Promise<void> {
  const update = 'update millrace.open_jobs set "checkedAt" = now() where (kind, tenant, job) = ($1, $2, $3)';
  await client.query(update, [kind, tenant.id, job]);
}

const COLUMNS = 'j.kind, t.name as tenant, t.id as "tenantId", j.job as id, j.pending, j.revision';

export async function jobsWithMessages({ client }: Connection): Promise<OpenJob[]> {
  const query = `
    select ${COLUMNS} from millrace.open_jobs j join millrace.tenants t on t.id = j.tenant
    where pending is not null order by "checkedAt" limit 200`;
  return (await client.query<OpenJob>(query)).rows;
}

/** With `isSuspect`, the sweep looks at the job in its next round. */
export async function markDelivered({ client }: Connection, job: OpenJob, { isSuspect = false } = {}): Promise<void> {
  await client.query(
    `update millrace.open_jobs set pending = null, "restSeconds" = 0, "checkedAt" = case when $5 then 'epoch' else now() end
     where (kind, tenant, job, revision) = ($1, $2, $3, $4)`,
    [job.kind, job.tenantId, job.id, job.revision, isSuspect],
  );
}

const IS_UNCHECKED = 'pending is null and "checkedAt" < now() - make_interval(secs => $1)';

/** Claims the jobs that nobody has asked Temporal about lately, but for those that wait for a person. */
export async function jobsToCheck({ client }: Connection, seconds: number): Promise<OpenJob[]> {
  const query = `
    update millrace.open_jobs j set "checkedAt" = now() from millrace.tenants t
    where t.id = j.tenant and kind <> 'wizard' and ${IS_UNCHECKED}
    returning ${COLUMNS}`;
  return (await client.query<OpenJob>(query, [seconds])).rows;
}

const LONGEST_REST_SECONDS = 3600;
const MOST_RESTING_CHECKS = 20;

/**
 * The same for wizard runs, of which thousands may wait for days. It claims a few at a time, and the time between
 * two checks of a run doubles until its next message.
 */
export async function restingJobsToCheck({ client }: Connection, seconds: number): Promise<OpenJob[]> {
  const query = `
    with due as (
      select kind, tenant, job, least(2 * "restSeconds" + $1, ${LONGEST_REST_SECONDS}) as rest from millrace.open_jobs
      where kind = 'wizard' and ${IS_UNCHECKED}
      order by "checkedAt" limit ${MOST_RESTING_CHECKS} for update skip locked
    )
    update millrace.open_jobs j set "restSeconds" = rest, "checkedAt" = now() + make_interval(secs => rest)
    from due, millrace.tenants t
    where (j.kind, j.tenant, j.job) = (due.kind, due.tenant, due.job) and t.id = j.tenant
    returning ${COLUMNS}`;
  return (await client.query<OpenJob>(query, [seconds])).rows;
}
