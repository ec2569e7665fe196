import { type Input, type Inputs, inputsOf, inputsWith, isPassword } from '../inputs/inputs.ts';
import type { Tx } from '../records/context.ts';
import { inputOfMeta } from './metas.ts';
import type { Progress, Visit } from './progress.ts';
import type { Wizard } from './wizards.ts';

function firstOfEach(fields: Input[]): Input[] {
  return [...Map.groupBy(fields, ({ name }) => name).values()].flatMap((same) => same.slice(0, 1));
}

/** The instances of all steps. A definition that is on several steps is here several times. */
export async function definedInputs(tx: Tx, wizard: Wizard): Promise<Inputs> {
  const fields: Input[] = [];
  for (const { id } of wizard.steps) fields.push(...(await inputsOf(tx, 'WIZARD_STEP_FIELD', id)).fields);
  return inputsWith(fields);
}

/** The fields that a visit shows: its step's own, and the transient ones, with the options that logic gave them. */
export async function visitInputs(tx: Tx, wizard: Wizard, { step, options, metas }: Visit): Promise<Inputs> {
  const own = await inputsOf(tx, 'WIZARD_STEP_FIELD', step);
  if (options.length + metas.length === 0) return own;
  const defined = await definedInputs(tx, wizard);
  const fields = [...own.fields, ...metas.map((meta) => inputOfMeta(meta, defined))];
  const offered = new Map(options.map((each) => [each.key, each.options]));
  // A meta takes the place of an own field of its name.
  const distinct = new Map(fields.map((field) => [field.name, field])).values();
  return inputsWith([...distinct].map((field) => ({ ...field, options: offered.get(field.name) ?? field.options })));
}

/** The latest visit's fields come first. */
async function everyField(tx: Tx, wizard: Wizard, { current, trail }: Progress): Promise<Input[]> {
  const fields: Input[] = [];
  for (const visit of [current, ...trail.toReversed()]) fields.push(...(await visitInputs(tx, wizard, visit)).fields);
  return [...fields, ...(await definedInputs(tx, wizard)).fields];
}

/**
 * A field for each key that a run's values may have. They have no options: those bind the user on their step, and
 * a value that was among them then must still be readable later.
 */
export async function runInputs(tx: Tx, wizard: Wizard, progress: Progress): Promise<Inputs> {
  const fields = firstOfEach(await everyField(tx, wizard, progress));
  return inputsWith(fields.map((field) => ({ ...field, options: undefined })));
}

export async function withSecrets(tx: Tx, wizard: Wizard, progress: Progress): Promise<Progress> {
  const passwords = (await everyField(tx, wizard, progress)).filter(isPassword).map(({ name }) => name);
  return { ...progress, secrets: [...new Set([...progress.secrets, ...passwords])] };
}
