import { type Session, transaction } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { noteEnded } from '../jobs/job-events.ts';
import { closeJob } from '../jobs/open-jobs.ts';
import { notify } from '../notifications/notify.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';
import { failure, type Outcome } from './outcome.ts';
import { loadRun, loadVisibleRun, type Run, type RunChanges, updateRun } from './run-record.ts';

const LONGEST_EXCERPT = 500;
const ENDINGS = { SUCCESS: 'has finished', SUCCESS_WITH_WARNING: 'has finished with a warning', FAILED: 'has failed' };

function tellSubmitter(session: Session, user: number, run: Run, { status, cancelled }: Outcome): Promise<void> {
  const said = run.message ?? run.execResult ?? '';
  const excerpt = said.length > LONGEST_EXCERPT ? `${storable(said.slice(0, LONGEST_EXCERPT))}…` : said;
  return notify(session, {
    user,
    key: `action/${run.id}`,
    title: `${run.action} ${cancelled ? 'was cancelled' : ENDINGS[status]}`,
    body: [excerpt, run.download === null ? '' : 'It has a file for you.'].filter(Boolean).join('\n'),
    link: `/api/action-runs/${run.id}`,
  });
}

/**
 * Gives a run its final status, and an async one's submitter their message, in the caller's transaction. Says whether it
 * did: it does not if the run has ended or was taken up again, and the caller must then keep none of its work.
 */
export async function endRun(session: Session, run: Run, outcome: Outcome, more: RunChanges = {}): Promise<boolean> {
  const { message, execResult } = outcome;
  const ended = await updateRun(session, run, {
    ...more,
    ...outcome,
    ...(outcome.status !== 'FAILED' && { progress: 1 }),
    message: message && storable(message),
    execResult: execResult && storable(execResult),
    execLog: storable([more.execLog ?? run.execLog, message].filter(Boolean).join('\n')),
    finishedAt: new Date(),
    secrets: null,
    output: null,
  });
  if (!ended) return false;
  await closeJob(session, 'action', run.id);
  const status = ended.cancelled ? 'CANCELLED' : ended.status;
  noteEnded(session, 'action', { id: run.id, status, submittedAt: run.dateCreated });
  if (ended.async && ended.user !== null) await tellSubmitter(session, ended.user, ended, outcome);
  return true;
}

/** The outcome of a run that is ended from outside. */
export function cutOff(run: Run, cause: string): Outcome {
  if (run.package !== null) return failure(`${cause} Seed package ${run.package} goes on.`);
  const left = 'Its command had started, so check its effects before you run it again.';
  return failure(`${cause} ${run.commandStarted ? left : 'It changed no record.'}`);
}

/** Ends a run whose workflow could not go on, unless it has ended. */
export function finishRun(store: Store, tenant: Tenant, id: number, interruption: string): Promise<void> {
  return transaction(store.pool, tenant, async (session) => {
    const run = await loadRun(session, id, { lock: true });
    await endRun(session, run, cutOff(run, interruption));
  });
}

/** Takes effect at once: whoever is running it can no longer commit, and stops when they next look. */
export function cancelRun(store: Store, actor: Actor, id: number): Promise<void> {
  return transaction(store.pool, actor.tenant, async (session) => {
    if ((await loadVisibleRun(session, actor, id)).user !== actor.userId && !actor.admin)
      throw new Refusal('forbidden', 'forbidden', 'Only its submitter and administrators may cancel a run.');
    const run = await loadRun(session, id, { lock: true });
    if (run.cancelled) return;
    if (run.finishedAt) throw new Refusal('conflict', 'run_ended', `Run ${id} has already ended as ${run.status}.`);
    if (run.package !== null)
      throw new Refusal(
        'conflict',
        'not_cancellable',
        'A seed package runs to its end. Cancel or undo its imports instead.',
      );
    await endRun(session, run, { ...cutOff(run, `Cancelled by ${actor.username}.`), cancelled: true });
  });
}
