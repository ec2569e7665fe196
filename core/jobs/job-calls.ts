// `postToJob` locks the job's row until the commit. Where any number of writers have work for one job, they call it instead.
import { announce } from '../db/announcements.ts';
import type { Connection, Session } from '../db/session.ts';
import type { JobKind } from './job-names.ts';

export const CALLS_TOPIC = 'job-calls';

/** Wakes a job, or opens it, soon after the transaction commits. */
export async function callJobs(session: Session, kind: JobKind, jobs: number[]): Promise<void> {
  const insert = 'insert into millrace.job_calls select $1, $2, unnest($3::bigint[])';
  await session.client.query(insert, [kind, session.tenant.id, jobs]);
  await announce(session, CALLS_TOPIC);
}

/** Turns the calls so far into one message for each job. Says whether there were any. */
export async function gatherCalls({ client }: Connection): Promise<boolean> {
  const { rowCount } = await client.query(`
    with calls as (
      delete from millrace.job_calls where ctid = any(array(select ctid from millrace.job_calls for update skip locked))
      returning *
    )
    insert into millrace.open_jobs (kind, tenant, job, pending)
    select distinct kind, tenant, job, 'resume' from calls order by 1, 2, 3
    on conflict (kind, tenant, job) do update set pending = excluded.pending, revision = open_jobs.revision + 1`);
  return Boolean(rowCount);
}

/** Runs `look`, which gives null if the job has nothing left to do. The job is then closed, unless it was called meanwhile. */
export async function closeIfIdle<T>(
  session: Session,
  kind: JobKind,
  job: number,
  look: () => Promise<T | null>,
): Promise<T | null> {
  const [where, key] = ['where (kind, tenant, job) = ($1, $2, $3)', [kind, session.tenant.id, job]];
  const { rows } = await session.client.query<{ revision: number }>(
    `select revision from millrace.open_jobs ${where}`,
    key,
  );
  const found = await look();
  if (found === null && rows[0]) {
    const close = `delete from millrace.open_jobs ${where} and revision = $4 and pending is null`;
    await session.client.query(close, [...key, rows[0].revision]);
  }
  return found;
}
