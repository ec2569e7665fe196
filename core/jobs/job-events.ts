// What the log and the metrics hear of jobs. They hear it at the commit, so work that is rolled back or repeated counts once.
import { afterCommit, type Session } from '../db/session.ts';
import { log, logContext } from '../log.ts';
import { jobDuration, jobsEnded } from '../metrics/instruments.ts';
import { type JobKind, jobName } from './job-names.ts';

/** This line has both the request's id and the job's, so it leads from the one to the other. */
export function notePosted(session: Session, kind: JobKind, id: number, signal: string | undefined): void {
  const line = { job: jobName(kind, session.tenant, id), parentJob: logContext().job, signal };
  afterCommit(session, () => log.info(line, signal ? 'job signalled' : 'job accepted'));
}

interface Ending {
  id: number;
  status: string;
  submittedAt: Date;
  rows?: Record<string, number>;
}

export function noteEnded(session: Session, kind: JobKind, { id, status, submittedAt, rows }: Ending): void {
  afterCommit(session, () => {
    const milliseconds = Math.max(0, Date.now() - submittedAt.getTime());
    jobsEnded.inc({ kind, status });
    jobDuration.observe({ kind }, milliseconds / 1000);
    log.info({ job: jobName(kind, session.tenant, id), status, milliseconds, rows }, 'job ended');
  });
}
