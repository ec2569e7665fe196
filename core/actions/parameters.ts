import { Refusal } from '../errors.ts';
import { type Inputs, isPassword } from '../inputs/inputs.ts';
import { inputNamed, readInputs } from '../inputs/read-inputs.ts';
import type { Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { valueToJson } from '../records/to-json.ts';

/** Parameters as a request would give them, with the passwords apart. */
export function storedParameters({ fields }: Inputs, values: Values) {
  const jsonOf = (secret: boolean) =>
    JSON.stringify(
      Object.fromEntries(
        fields
          .filter((field) => isPassword(field) === secret)
          .map((field) => [field.dynamic.key, valueToJson(field, values[field.name], (id) => ({ id }))]),
      ),
    );
  return { parameters: jsonOf(false), secrets: jsonOf(true) };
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
