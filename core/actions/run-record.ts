import { type Selectable, sql, type Updateable } from 'kysely';
import { announce } from '../db/announcements.ts';
import type { Session } from '../db/session.ts';
import type { Tables, Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { type Actor, can } from '../records/actor.ts';
import type { Page, Paging } from '../records/paging.ts';
import { ACTION_RUN, type RunStatus } from './action-models.ts';

export const RUNS = 'DynamicActionExecRecord';

export interface Run extends Selectable<Tables[typeof RUNS]> {
  status: RunStatus;
}

export type RunChanges = Omit<Updateable<Tables[typeof RUNS]>, 'attempt'> & { attempt?: number };

export function runTopic(tenant: Tenant, id: number): string {
  return `action/${tenant.id}/${id}`;
}

function noSuchRun(id: number): Refusal {
  return new Refusal('missing', 'run_not_found', `There is no action run ${id}.`);
}

export async function loadRun({ db }: Session, id: number, { lock = false } = {}): Promise<Run> {
  const query = db.selectFrom(RUNS).selectAll().where('id', '=', id);
  const run = await (lock ? query.forNoKeyUpdate() : query).executeTakeFirst();
  if (!run) throw noSuchRun(id);
  return run as Run;
}

export async function loadVisibleRun(session: Session, actor: Actor, id: number): Promise<Run> {
  const run = await loadRun(session, id);
  if (run.user !== actor.userId && !can(actor, 'GET', ACTION_RUN.name)) throw noSuchRun(id);
  return run;
}

export async function listRuns({ db }: Session, actor: Actor, { limit, offset }: Paging): Promise<Page<Run>> {
  const all = db.selectFrom(RUNS);
  const visible = can(actor, 'GET', ACTION_RUN.name) ? all : all.where('user', '=', actor.userId);
  const { total } = await visible.select(db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  return {
    total,
    items: (await visible.selectAll().orderBy('id', 'desc').limit(limit).offset(offset).execute()) as Run[],
  };
}

/** Compare-and-set: gives nothing, and changes nothing, if the run has ended or was taken up again. */
export async function updateRun(session: Session, { id, attempt }: Run, changes: RunChanges): Promise<Run | undefined> {
  const run = await session.db
    .updateTable(RUNS)
    .set({ ...changes, lastUpdated: new Date(), version: sql`version + 1` })
    .where('id', '=', id)
    .where('attempt', '=', attempt)
    .where('finishedAt', 'is', null)
    .returningAll()
    .executeTakeFirst();
  if (run) await announce(session, runTopic(session.tenant, id));
  return run as Run | undefined;
}
