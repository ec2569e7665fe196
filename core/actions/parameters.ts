import { Refusal } from '../errors.ts';
import { type Input, type Inputs, isPassword } from '../inputs/inputs.ts';
import { inputNamed, readInputs } from '../inputs/read-inputs.ts';
import type { Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { valueToJson } from '../records/to-json.ts';
import { MASK } from '../values/masking.ts';

/** Parameters as a request would give them. The passwords are apart, and a mask stands for each that was given. */
export function storedParameters({ fields }: Inputs, values: Values) {
  const given = (field: Input) => valueToJson(field, values[field.name], (id) => ({ id }));
  const passwords = fields.filter((field) => isPassword(field) && values[field.name] !== null);
  const jsonOf = (some: Input[], show: (field: Input) => unknown) =>
    JSON.stringify(Object.fromEntries(some.map((field) => [field.dynamic.key, show(field)])));
  return {
    parameters: jsonOf(fields, (field) => (passwords.includes(field) ? MASK : given(field))),
    secrets: jsonOf(passwords, given),
  };
}

export async function checkedParameters(tx: Tx, inputs: Inputs, given: Record<string, unknown>): Promise<Values> {
  const { values, problems } = await readInputs(tx, inputs, given);
  if (problems.length === 0) return values;
  const named = problems.map((problem) => ({
    ...problem,
    column: inputs.fieldsByName.get(problem.column ?? '')?.dynamic?.key ?? problem.column,
  }));
  throw new Refusal('invalid', 'invalid_parameters', problems.map(({ message }) => message).join(' '), named);
}

/** The entries in the order of their keys. */
export function withoutPasswords(inputs: Inputs, given: object | null | undefined): [string, unknown][] {
  return Object.entries(given ?? {})
    .filter(([key]) => !inputs.fields.some((field) => isPassword(field) && field === inputNamed(inputs, key)))
    .sort(([a], [b]) => a.localeCompare(b, 'en'));
}
