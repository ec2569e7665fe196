// Where the result of a step's logic takes the run.
import { inputNamed, parseInputs, withoutPasswords } from '../inputs/read-inputs.ts';
import { suggestion } from '../models/spelling.ts';
import type { Tx } from '../records/context.ts';
import { txWith } from '../records/tx.ts';
import { quoted } from '../values/unreadable.ts';
import { isSameJson, storedValues } from './form-values.ts';
import { type FormValues, movedTo, type Progress, type Visit, visitTo, withValues } from './progress.ts';
import { runInputs, visitInputs, withSecrets } from './step-inputs.ts';
import { badResult, type StepResult } from './step-result.ts';
import type { Step, Wizard } from './wizards.ts';

function stepAfter({ steps }: Wizard, step: Step, { nextStepName, complete }: StepResult): Step | undefined {
  if (complete) return undefined;
  if (!nextStepName) return steps[steps.indexOf(step) + 1];
  const names = steps.map(({ name }) => name);
  const next = steps[names.indexOf(nextStepName)];
  if (!next) throw badResult(`This wizard has no step ${quoted(nextStepName)}.${suggestion(nextStepName, names)}`);
  return next;
}

async function visitFor(tx: Tx, wizard: Wizard, next: Step, values: FormValues, result: StepResult): Promise<Visit> {
  const visit = { ...visitTo(next, values), metas: result.metas ?? [] };
  const inputs = await visitInputs(tx, wizard, visit);
  const options = (result.options ?? []).map(({ fieldName, options }) => {
    const field = inputNamed(inputs, fieldName);
    if (field) return { key: field.name, options };
    throw badResult(`It has options for ${quoted(fieldName)}, which is no field of the step ${quoted(next.name)}.`);
  });
  return { ...visit, options };
}

/** A key that names no field is the script's own, and is carried along as it is. */
async function changedValues(tx: Tx, wizard: Wizard, progress: Progress, given: FormValues): Promise<FormValues> {
  const inputs = await runInputs(tx, wizard, progress);
  const changes: FormValues[] = [];
  for (const [key, value] of Object.entries(given)) {
    if (Object.hasOwn(progress.current.values, key) && isSameJson(value, progress.current.values[key])) continue;
    const field = inputNamed(inputs, key);
    if (!field) {
      changes.push({ [key]: value });
      continue;
    }
    const { values, problems } = parseInputs(txWith(tx, { origin: 'script' }), inputs, { [key]: value });
    if (problems[0]) throw badResult(`formValues.${key}: ${withoutPasswords(inputs, problems[0]).message}`);
    changes.push(storedValues([field], values));
  }
  return Object.fromEntries(changes.flatMap(Object.entries));
}

/** Without a `next` step the wizard is complete. */
export async function followResult(tx: Tx, wizard: Wizard, step: Step, before: Progress, result: StepResult) {
  const next = stepAfter(wizard, step, result);
  const moved = next ? movedTo(before, await visitFor(tx, wizard, next, before.current.values, result)) : before;
  const changes = await changedValues(tx, wizard, moved, result.formValues ?? {});
  return { next, progress: await withSecrets(tx, wizard, withValues(moved, changes)) };
}
