import { type HookedForm, inputForm } from '../field-hooks/hooked-form.ts';
import { inputsWith } from '../inputs/inputs.ts';
import type { Tx } from '../records/context.ts';
import { typedValues } from './form-values.ts';
import { arrivedWith, type Progress } from './progress.ts';
import { runInputs, visitInputs } from './step-inputs.ts';
import type { Wizard } from './wizards.ts';

/** The current step, for its field hooks. They also see the values of the other steps. */
export async function stepForm(tx: Tx, wizard: Wizard, progress: Progress): Promise<HookedForm> {
  const own = await visitInputs(tx, wizard, progress.current);
  const others = (await runInputs(tx, wizard, progress)).fields.filter(({ name }) => !own.fieldsByName.has(name));
  const all = inputsWith([...own.fields, ...others]);
  const unbound = inputsWith(all.fields.map((field) => ({ ...field, options: undefined })));
  // A password is not sent back to the form, so one that was entered before stands in for an empty one.
  const passwords = Object.entries(progress.current.values).filter(([key]) => progress.secrets.includes(key));
  const base = typedValues(tx, unbound, { ...arrivedWith(progress), ...Object.fromEntries(passwords) }).values;
  const form = await inputForm(tx, wizard.name, own, all, base);
  return { ...form, decided: new Set(Object.keys(progress.current.values)), secrets: progress.secrets };
}
