import { describeInputs } from '../inputs/inputs.ts';
import { historyLinks } from '../jobs/history.ts';
import type { Tx } from '../records/context.ts';
import { shownValues } from './form-values.ts';
import { publicValues } from './progress.ts';
import { type Run, statusOf } from './run-record.ts';
import { definitionLost, stepOf } from './standing.ts';
import { runInputs, visitInputs, withSecrets } from './step-inputs.ts';
import { findWizard, infoOf, stepToJson, type Wizard } from './wizards.ts';

/** Of a wizard or a step that has been deleted, only the name is left. */
function summaryOf(tx: Tx, run: Run, wizard: Wizard | undefined) {
  const { id, revision, pending, outcome, progress } = run;
  const status = statusOf(run);
  const step = stepOf(wizard, run);
  const { stepName } = progress.current;
  return {
    id,
    status,
    revision,
    pending,
    wizard: { id: run.form, name: run.wizard, label: wizard?.label ?? run.wizard },
    step: step ? stepToJson(step) : { name: stepName, label: stepName },
    outcome,
    message: status === 'RUNNING' && !step ? definitionLost(wizard, run).message : run.message,
    history: historyLinks(tx.store, tx.actor)('wizard', id),
    startedAt: run.startedAt.toISOString(),
    expiresAt: status === 'RUNNING' ? run.expiresAt.toISOString() : null,
    finishedAt: (run.finishedAt ?? (status === 'EXPIRED' ? run.expiresAt : null))?.toISOString() ?? null,
  };
}

export async function runSummary(tx: Tx, run: Run) {
  return summaryOf(tx, run, await findWizard(tx, run.form));
}

async function formOf(tx: Tx, run: Run, wizard: Wizard | undefined) {
  if (!wizard) return { fields: [], formValues: publicValues(run.progress) };
  const progress = await withSecrets(tx, wizard, run.progress);
  return {
    fields: stepOf(wizard, run) ? await describeInputs(tx, await visitInputs(tx, wizard, progress.current)) : [],
    formValues: await shownValues(tx, await runInputs(tx, wizard, progress), publicValues(progress)),
  };
}

/** All that a client needs to draw the run. */
export async function runToJson(tx: Tx, run: Run) {
  const wizard = await findWizard(tx, run.form);
  const summary = summaryOf(tx, run, wizard);
  const { fields, formValues } = await formOf(tx, run, wizard);
  const { current, trail } = run.progress;
  const passed = run.status === 'COMPLETED' ? [...trail, current] : trail;
  const steps = (wizard?.steps ?? []).map((step) => ({
    ...stepToJson(step),
    done: passed.some((visit) => visit.step === step.id),
  }));
  return {
    ...summary,
    step: { ...summary.step, fields },
    formValues,
    steps,
    direction: wizard ? infoOf(wizard).direction : 'horizontal',
    canGoBack: summary.status === 'RUNNING' && !run.pending && steps.some(({ done }) => done),
  };
}
