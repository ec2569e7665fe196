// What the owner of a run can do to it. Each leaves a message for the run's workflow.
import { Refusal } from '../errors.ts';
import { type OpenJob, postToJob } from '../jobs/open-jobs.ts';
import type { Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { type FormValues, withSubmitted } from './progress.ts';
import { readSubmission } from './read-submission.ts';
import { inSeconds, loadOwnRun, moveRun, RUNS } from './run-record.ts';
import { demandRunning, demandStep, lockWaitingRun, stale, wizardOf } from './standing.ts';
import { withSecrets } from './step-inputs.ts';
import { infoOf } from './wizards.ts';

interface Submission {
  stepName: string;
  formValues?: FormValues | null;
  revision?: number | null;
}

/** Checks a step's values and stores them. From then on the step will be applied, whoever is away just now. */
export async function submitStep(tx: Tx, id: number, { stepName, formValues, revision }: Submission): Promise<OpenJob> {
  const run = await lockWaitingRun(tx, id, revision);
  const wizard = await wizardOf(tx, run);
  const step = demandStep(wizard, run);
  // A step that was renamed also answers to the name that it was shown with.
  if (stepName !== step.name && stepName !== run.progress.current.stepName)
    throw stale(`Run ${id} is on the step ${quoted(step.name)}, not on ${quoted(stepName)}.`);
  const before = await withSecrets(tx, wizard, run.progress);
  const progress = withSubmitted(before, await readSubmission(tx, wizard, before, formValues ?? {}));
  await tx.db
    .updateTable(RUNS)
    .set({
      pending: true,
      progress: JSON.stringify(progress),
      outcome: null,
      message: null,
      expiresAt: inSeconds(infoOf(wizard).idleSeconds),
    })
    .where('id', '=', id)
    .execute();
  return postToJob(tx, 'wizard', id, 'resume');
}

/** To the step before, or to the latest visit of `toStep`. Steps that have been deleted are passed over. */
export async function goBack(tx: Tx, id: number, request: { toStep?: string | null; revision?: number | null }) {
  const { toStep, revision } = request;
  const run = await lockWaitingRun(tx, id, revision);
  const wizard = await wizardOf(tx, run);
  const { trail, secrets } = run.progress;
  const wanted = wizard.steps.filter(({ name }) => name === (toStep ?? name));
  const index = trail.findLastIndex(({ step }) => wanted.some((each) => each.id === step));
  const current = trail[index];
  if (!current) {
    const message = `This run has no earlier step${toStep ? ` ${quoted(toStep)}` : ''} to go back to.`;
    throw new Refusal('conflict', 'no_earlier_step', message);
  }
  const progress = { current, trail: trail.slice(0, index), secrets };
  await moveRun(tx, run, { progress, idleSeconds: infoOf(wizard).idleSeconds });
  await postToJob(tx, 'wizard', id, 'resume');
}

/** Takes effect at once: a step whose logic is running can no longer commit. */
export async function cancelRun(tx: Tx, id: number): Promise<void> {
  const run = await loadOwnRun(tx, id, { lock: true });
  if (run.status === 'CANCELLED') return;
  demandRunning(run);
  await moveRun(tx, run, { status: 'CANCELLED' });
  await postToJob(tx, 'wizard', id, 'resume');
}
