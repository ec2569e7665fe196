import { type Selectable, sql } from 'kysely';
import { announce } from '../db/announcements.ts';
import type { Session } from '../db/session.ts';
import type { Tables, Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { noteEnded } from '../jobs/job-events.ts';
import type { Tx } from '../records/context.ts';
import type { Page, Paging } from '../records/paging.ts';
import { type Progress, purged } from './progress.ts';
import type { StepOutcome } from './wizard-models.ts';

export const RUNS = '_wizard_runs';

export type RunStatus = 'RUNNING' | 'COMPLETED' | 'CANCELLED' | 'EXPIRED';

export interface Run extends Omit<Selectable<Tables[typeof RUNS]>, 'progress'> {
  status: RunStatus;
  progress: Progress;
  /** Until it expires, by the database's clock, which all nodes share. */
  millisecondsLeft: number;
}

/** What a run becomes. Its outcome and message are those of this move alone. */
export interface Move {
  status?: RunStatus;
  progress?: Progress;
  outcome?: StepOutcome;
  message?: string;
  idleSeconds?: number;
}

export function runTopic(tenant: Tenant, id: number): string {
  return `wizard/${tenant.id}/${id}`;
}

export function inSeconds(seconds: number) {
  return sql<Date>`clock_timestamp() + make_interval(secs => ${seconds})`;
}

function allRuns({ db }: Session) {
  const left = sql<number>`ceil(extract(epoch from "expiresAt" - clock_timestamp()) * 1000)::float8`;
  return db.selectFrom(RUNS).selectAll().select(left.as('millisecondsLeft'));
}

function parsed<Row extends { progress: string; status: string }>(row: Row) {
  return { ...row, status: row.status as RunStatus, progress: JSON.parse(row.progress) as Progress };
}

function noSuchRun(id: number): Refusal {
  return new Refusal('missing', 'run_not_found', `There is no wizard run ${id}.`);
}

export async function loadRun(session: Session, id: number, { lock = false } = {}): Promise<Run> {
  const query = allRuns(session).where('id', '=', id);
  const row = await (lock ? query.forNoKeyUpdate() : query).executeTakeFirst();
  if (!row) throw noSuchRun(id);
  return parsed(row);
}

/** Nobody else hears that it exists, not even an administrator. */
export async function loadOwnRun(tx: Tx, id: number, options?: { lock: boolean }): Promise<Run> {
  const run = await loadRun(tx, id, options);
  if (run.user !== tx.actor.userId) throw noSuchRun(id);
  return run;
}

/** Without `all`, only those that have not ended. */
export async function ownRuns(tx: Tx, { limit, offset, all }: Paging & { all?: boolean }): Promise<Page<Run>> {
  const own = allRuns(tx)
    .where('user', '=', tx.actor.userId)
    .$if(!all, (runs) => runs.where('finishedAt', 'is', null).where(sql<boolean>`(pending or "expiresAt" > now())`));
  const counting = own.clearSelect().select(tx.db.fn.countAll<number>().as('total'));
  const rows = await own.orderBy('id', 'desc').limit(limit).offset(offset).execute();
  return { items: rows.map(parsed), total: (await counting.executeTakeFirstOrThrow()).total };
}

/** A run is over when its time is up, even if no worker is there to end it. A submitted step still gets its turn. */
export function statusOf({ status, pending, millisecondsLeft }: Run): RunStatus {
  return status === 'RUNNING' && !pending && millisecondsLeft <= 0 ? 'EXPIRED' : status;
}

/** Compare-and-set. Says whether the run was still at this revision; if not, the caller must keep none of its work. */
export async function moveRun(session: Session, run: Run, move: Move): Promise<boolean> {
  const { status = 'RUNNING', progress = run.progress, outcome = null, message = null, idleSeconds } = move;
  const hasEnded = status !== 'RUNNING';
  const { numUpdatedRows } = await session.db
    .updateTable(RUNS)
    .set({
      status,
      outcome,
      message,
      revision: run.revision + 1,
      pending: false,
      progress: JSON.stringify(hasEnded ? purged(progress) : progress),
      expiresAt: idleSeconds === undefined ? undefined : inSeconds(idleSeconds),
      finishedAt: hasEnded ? new Date() : null,
    })
    .where('id', '=', run.id)
    .where('revision', '=', run.revision)
    .where('finishedAt', 'is', null)
    .executeTakeFirstOrThrow();
  await announce(session, runTopic(session.tenant, run.id));
  if (hasEnded && numUpdatedRows > 0) noteEnded(session, 'wizard', { id: run.id, status, submittedAt: run.startedAt });
  return numUpdatedRows > 0;
}
