import type { Problem } from '../errors.ts';
import { readHookedInputs } from '../field-hooks/hooked-inputs.ts';
import type { Input, Inputs } from '../inputs/inputs.ts';
import { inputNamed, parseInputs } from '../inputs/read-inputs.ts';
import { sameValue, type Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { isSameJson, refuseValues, storedValues, typedValues } from './form-values.ts';
import type { FormValues, Progress } from './progress.ts';
import { stepForm } from './step-hooks.ts';
import { runInputs, visitInputs } from './step-inputs.ts';
import type { Wizard } from './wizards.ts';

interface Form {
  tx: Tx;
  progress: Progress;
  /** The fields of the current step, and those of the whole run. */
  own: Inputs;
  all: Inputs;
  held: Values;
}

/** Whether it is what the run has shown under this key. A password was never shown. */
function isEcho({ tx, progress, all, held }: Form, key: string, given: unknown): boolean {
  const name = inputNamed(all, key)?.name ?? key;
  const stored = progress.current.values;
  if (progress.secrets.includes(name)) return false;
  if (Object.hasOwn(stored, name) && isSameJson(given, stored[name])) return true;
  if (!all.fieldsByName.has(name)) return false;
  const { values, problems } = parseInputs(tx, all, { [name]: given });
  return problems.length === 0 && sameValue(values[name], held[name]);
}

function notOnStep({ name, label }: Input): Problem {
  return { column: name, code: 'not_on_step', message: `${label} belongs to another step. Go back to change it.` };
}

/** What the user has filled in, less what they could only hand back. */
function sortOut(form: Form, given: FormValues): { entered: FormValues; problems: Problem[] } {
  const entries: [string, unknown][] = [];
  const problems: Problem[] = [];
  for (const [key, value] of Object.entries(given)) {
    const own = inputNamed(form.own, key);
    if (!own?.editable && isEcho(form, key, value)) continue;
    const other = own ? undefined : inputNamed(form.all, key);
    if (other) problems.push(notOnStep(other));
    else entries.push([key, value]);
  }
  return { entered: Object.fromEntries(entries), problems };
}

/** A field that is left out keeps its value, which must then be among today's options like any other. */
function withKept({ own, progress }: Form, entered: FormValues): FormValues {
  const named = Object.keys(entered).map((key) => inputNamed(own, key));
  const kept = own.fields.filter((field) => field.editable && !named.includes(field));
  return { ...Object.fromEntries(kept.map(({ name }) => [name, progress.current.values[name]])), ...entered };
}

/** A record that logic has offered as an option can be chosen without the right to read its model. */
function withOffered({ tx, own, progress, held }: Form, json: FormValues): Values {
  const { values } = parseInputs(tx, own, json);
  const offered = progress.current.options.filter(({ key }) => own.fieldsByName.get(key)?.editable);
  return { ...held, ...Object.fromEntries(offered.map(({ key }) => [key, values[key]])) };
}

/** The values of all the current step's fields. Refuses with everything that is wrong in `given`. */
export async function readSubmission(tx: Tx, wizard: Wizard, progress: Progress, given: FormValues) {
  const own = await visitInputs(tx, wizard, progress.current);
  const all = await runInputs(tx, wizard, progress);
  const form = { tx, progress, own, all, held: typedValues(tx, all, progress.current.values).values };
  const { entered, problems } = sortOut(form, given);
  const json = withKept(form, entered);
  const submission = { json, held: withOffered(form, json), sent: Object.keys(entered) };
  const read = await readHookedInputs(tx, await stepForm(tx, wizard, progress), own, submission);
  refuseValues([...problems, ...read.problems]);
  return storedValues(own.fields, read.values);
}
