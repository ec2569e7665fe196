import { type Problem, Refusal } from '../errors.ts';
import { inputForm } from '../field-hooks/hooked-form.ts';
import { parseLeniently, readHookedInputs, ruledFields } from '../field-hooks/hooked-inputs.ts';
import { type Input, type Inputs, isPassword } from '../inputs/inputs.ts';
import { inputNamed, type ReadInputs, readInputs } from '../inputs/read-inputs.ts';
import type { Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { valueToJson } from '../records/to-json.ts';
import { MASK } from '../values/masking.ts';

const DECIDED_BY_HOOKS = ['required', 'required_when', 'not_editable', 'invalid_option'];

type Given = Record<string, unknown>;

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

function unlessRefused(inputs: Inputs, { values, problems }: ReadInputs): Values {
  if (problems.length === 0) return values;
  const named = problems.map((problem) => ({
    ...problem,
    column: inputs.fieldsByName.get(problem.column ?? '')?.dynamic?.key ?? problem.column,
  }));
  throw new Refusal('invalid', 'invalid_parameters', problems.map(({ message }) => message).join(' '), named);
}

export async function checkedParameters(tx: Tx, action: string, inputs: Inputs, json: Given): Promise<Values> {
  return unlessRefused(inputs, await readHookedInputs(tx, await inputForm(tx, action, inputs), inputs, { json }));
}

/** Field hooks have had their say on submission. Asked again later, one that gives today's date would refuse its own value. */
export async function recheckedParameters(tx: Tx, inputs: Inputs, stored: Given): Promise<Values> {
  const ruled = await ruledFields(tx, inputs);
  const { values } = parseLeniently(tx, inputs, stored, {});
  const own = await readInputs(tx, inputs, stored);
  const isExcused = ({ column, code }: Problem) => ruled.has(column ?? '') && DECIDED_BY_HOOKS.includes(code);
  return unlessRefused(inputs, { values, problems: own.problems.filter((problem) => !isExcused(problem)) });
}

/** The entries in the order of their keys. */
export function withoutPasswords(inputs: Inputs, given: object | null | undefined): [string, unknown][] {
  return Object.entries(given ?? {})
    .filter(([key]) => !inputs.fields.some((field) => isPassword(field) && field === inputNamed(inputs, key)))
    .sort(([a], [b]) => a.localeCompare(b, 'en'));
}
