// Whether a run can go on, and from where.
import { Refusal } from '../errors.ts';
import type { Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { loadOwnRun, type Run, statusOf } from './run-record.ts';
import { demandOffered, findWizard, type Step, type Wizard } from './wizards.ts';

export function stepOf(wizard: Wizard | undefined, { progress }: Run): Step | undefined {
  return wizard?.steps.find(({ id }) => id === progress.current.step);
}

/** For a run whose wizard or step is gone. */
export function definitionLost(wizard: Wizard | undefined, run: Run): Refusal {
  const message = wizard
    ? `The step ${quoted(run.progress.current.stepName)} was removed from this wizard. Go back, or cancel this run.`
    : `The wizard ${quoted(run.wizard)} no longer exists. Cancel this run.`;
  return new Refusal('conflict', 'wizard_changed', message);
}

/** The run's wizard, if it is still there for the actor. */
export async function wizardOf(tx: Tx, run: Run): Promise<Wizard> {
  const wizard = await findWizard(tx, run.form);
  if (!wizard) throw definitionLost(wizard, run);
  demandOffered(tx, wizard);
  return wizard;
}

export function demandStep(wizard: Wizard, run: Run): Step {
  const step = stepOf(wizard, run);
  if (!step) throw definitionLost(wizard, run);
  return step;
}

export function demandRunning(run: Run): void {
  const status = statusOf(run);
  if (status !== 'RUNNING') throw new Refusal('conflict', 'run_ended', `Run ${run.id} has already ended as ${status}.`);
}

export function stale(how: string): Refusal {
  return new Refusal('conflict', 'stale_step', `${how} Read it again to see where it stands.`);
}

/** The actor's run, locked, if it waits for them and is at the `revision` that they saw. */
export async function lockWaitingRun(tx: Tx, id: number, revision: number | null | undefined): Promise<Run> {
  const run = await loadOwnRun(tx, id, { lock: true });
  demandRunning(run);
  if ((revision ?? run.revision) !== run.revision)
    throw stale(`Run ${id} is at revision ${run.revision}, not ${revision}.`);
  if (!run.pending) return run;
  const message = `The step ${quoted(run.progress.current.stepName)} has been submitted. Read the run to see its result.`;
  throw new Refusal('conflict', 'step_pending', message);
}
