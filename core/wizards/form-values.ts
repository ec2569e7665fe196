// Between a run's stored values and the typed values of its fields.
import { type Problem, Refusal } from '../errors.ts';
import type { Input, Inputs } from '../inputs/inputs.ts';
import { parseInputs, type ReadInputs } from '../inputs/read-inputs.ts';
import type { Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { targetLabels, valueToJson } from '../records/to-json.ts';
import type { FormValues } from './progress.ts';

export function storedValues(fields: readonly Input[], values: Values): FormValues {
  const stored = (field: Input) =>
    field.target ? (values[field.name] ?? null) : valueToJson(field, values[field.name], () => undefined);
  return Object.fromEntries(fields.map((field) => [field.name, stored(field)]));
}

/** A value that no longer fits its field is empty, and has a problem. */
export function typedValues(tx: Tx, inputs: Inputs, stored: FormValues): ReadInputs {
  const ofFields = Object.entries(stored).filter(([key]) => inputs.fieldsByName.has(key));
  return parseInputs(tx, inputs, Object.fromEntries(ofFields));
}

/** As the API shows them: a reference has the label that the actor may see. */
export async function shownValues(tx: Tx, inputs: Inputs, stored: FormValues): Promise<FormValues> {
  const { values, problems } = typedValues(tx, inputs, stored);
  const shown = { ...stored };
  for (const field of inputs.fields) {
    if (!field.target || !(field.name in stored) || problems.some(({ column }) => column === field.name)) continue;
    const labels = await targetLabels(tx, field, [values as Row]);
    shown[field.name] = valueToJson(field, values[field.name], (id) => ({ id, label: labels.get(id) ?? null }));
  }
  return shown;
}

export function isSameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
}

export function refuseValues(problems: Problem[]): void {
  if (problems.length === 0) return;
  throw new Refusal('invalid', 'invalid_form_values', problems.map(({ message }) => message).join(' '), problems);
}
