// What a run's workflow asks for.
import { transaction, withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { closeJob } from '../jobs/open-jobs.ts';
import type { Store } from '../records/context.ts';
import { applyStep } from './apply-step.ts';
import { loadRun, moveRun, statusOf } from './run-record.ts';

/** Applies a submitted step, or expires an idle run. Gives the milliseconds until the next look, or null at the end. */
export async function advanceRun(
  store: Store,
  tenant: Tenant,
  id: number,
  signal: AbortSignal,
): Promise<number | null> {
  const found = await withSession(store.pool, tenant, (session) => loadRun(session, id));
  if (found.pending) await applyStep(store, tenant, found, signal);
  return transaction(store.pool, tenant, async (session) => {
    const run = await loadRun(session, id, { lock: true });
    const status = statusOf(run);
    // A step that has come in meanwhile brings its own update.
    if (status === 'RUNNING') return Math.max(1, run.millisecondsLeft);
    if (!run.finishedAt) await moveRun(session, run, { status });
    await closeJob(session, 'wizard', id);
    return null;
  });
}

/** Ends a run whose workflow could not go on, unless it has ended. */
export function finishWizardRun(store: Store, tenant: Tenant, id: number, interruption: string): Promise<void> {
  return transaction(store.pool, tenant, async (session) => {
    const run = await loadRun(session, id, { lock: true });
    const status = statusOf(run);
    await moveRun(session, run, status === 'EXPIRED' ? { status } : { status: 'CANCELLED', message: interruption });
    await closeJob(session, 'wizard', id);
  });
}
