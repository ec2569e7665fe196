import type { Problem } from '../errors.ts';
import { accessTo } from '../files/file-access.ts';
import { ID_FIELD } from '../models/audit-fields.ts';
import { targetOf } from '../models/catalog.ts';
import { DYNAMIC_PREFIX } from '../models/dynamic-field.ts';
import { idsOf, sameValue, type Value, type Values } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import { can, denial } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { matchRows } from '../records/find.ts';
import { readJsonValue } from '../records/from-json.ts';
import { checkRequired } from '../records/prepare.ts';
import type { Row } from '../records/row.ts';
import { enforceRules } from '../validation/enforce.ts';
import { readDate, readLocalDateTime } from '../values/dates.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import { type Input, type Inputs, isPassword } from './inputs.ts';

export interface ReadInputs {
  /** Every input has an entry, under its `name`. */
  values: Values;
  /** Each is under the `name` of its input, or under the key that matched none. */
  problems: Problem[];
}

/** By `df_name`, by the definition's name alone, or by `df_some.Model_name`. */
export function inputNamed({ fields }: Inputs, key: string): Input | undefined {
  const short = /^df_(?:\w+\.)*[A-Z]\w*?_(.+)$/s.exec(key)?.[1];
  return (
    fields.find(({ name }) => name === key) ??
    fields.find(({ dynamic }) => [key, short].includes(dynamic.key) || key === DYNAMIC_PREFIX + dynamic.key)
  );
}

const INSTANT = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;

/** A date picker sends an instant. It stands for the day that it falls on in the tenant's zone, unless it is midnight UTC. */
function pickedValue({ type }: Input, given: unknown, { tenant }: Tx): unknown {
  const dayOf = (item: unknown) => {
    if (typeof item !== 'string' || !INSTANT.test(item) || typeof readDate(item, tenant) === 'string') return item;
    const local = readLocalDateTime(item, tenant);
    return typeof local === 'string' ? local.slice(0, 'yyyy-MM-dd'.length) : item;
  };
  if (type !== 'LOCAL_DATE') return given;
  return Array.isArray(given) ? given.map(dayOf) : dayOf(given);
}

function problemWith({ name, label }: Input, { code, message }: Unreadable): Problem {
  return { column: name, code, message: message.startsWith(label) ? message : `${label}: ${message}` };
}

/** Types the values of a JSON object. What it leaves out keeps its value in `held`. */
export function parseInputs(tx: Tx, inputs: Inputs, json: Record<string, unknown>, held: Values = {}): ReadInputs {
  const empty = (field: Input): Value => (field.list ? [] : null);
  const values = Object.fromEntries(inputs.fields.map((field) => [field.name, held[field.name] ?? empty(field)]));
  const problems: Problem[] = [];
  const seen = new Set<Input>();
  for (const [key, given] of Object.entries(json)) {
    const field = inputNamed(inputs, key);
    if (!field) {
      const names = inputs.fields.map(({ dynamic }) => dynamic.key);
      const message = `There is no field ${quoted(key)} here.${suggestion(key.replace(/^df_/, ''), names)}`;
      problems.push({ column: key, code: 'unknown_field', message });
    } else if (seen.has(field)) {
      problems.push({ column: field.name, code: 'duplicate_field', message: `${field.label} is given twice.` });
    } else if (given !== undefined) {
      seen.add(field);
      const value = readJsonValue(field, pickedValue(field, given, tx), {
        ...tx.tenant,
        fromScript: tx.origin === 'script',
      });
      if (value instanceof Unreadable) problems.push(problemWith(field, value));
      else values[field.name] = value ?? empty(field);
    }
  }
  return { values, problems };
}

/** The actor hears the same of a record that they may not read as of one that does not exist. */
async function unreachable(tx: Tx, field: Input, ids: number[]): Promise<Problem | undefined> {
  const { actor } = tx;
  const target = targetOf(tx.catalog, field);
  if (field.type !== 'FILE' && !can(actor, 'GET', target.name))
    return { column: field.name, code: 'forbidden', message: denial('GET', target.name) };
  const search = { by: [ID_FIELD], tuples: ids.map((id) => [id]), viewer: actor };
  const reached =
    field.type === 'FILE' ? (await accessTo(tx, actor, ids)).size : (await matchRows(tx, target, search)).flat().length;
  if (reached === ids.length) return undefined;
  return { column: field.name, code: 'not_found', message: `${field.label}: there is no ${target.name} with this id.` };
}

async function checkChosen(tx: Tx, field: Input, value: Value | undefined, held: Value | undefined) {
  if (sameValue(value, held ?? (field.list ? [] : null))) return undefined;
  if (!field.editable) return { column: field.name, code: 'not_editable', message: `${field.label} is read-only.` };
  const ids = field.target ? idsOf(value).filter((id) => !idsOf(held).includes(id)) : [];
  return ids.length > 0 ? unreachable(tx, field, ids) : undefined;
}

/** Messages quote the value at fault. */
export function withoutPasswords(inputs: Inputs, problem: Problem): Problem {
  const field = inputs.fields.find(({ name }) => name === problem.column);
  if (!field || !isPassword(field) || problem.code === 'required') return problem;
  return { ...problem, message: `${field.label} is not valid (${problem.code}).` };
}

/**
 * Reads and checks what the actor has filled in: types, read-only and required fields, base rules, and that they may
 * see the records and files that they chose. `held` are the values that the form was shown with, which are trusted.
 */
export async function readInputs(
  tx: Tx,
  inputs: Inputs,
  json: Record<string, unknown>,
  held: Values = {},
): Promise<ReadInputs> {
  const { values, problems } = parseInputs(tx, inputs, json, held);
  const found: Problem[] = [];
  for (const field of inputs.fields) {
    const problem = await checkChosen(tx, field, values[field.name], held[field.name]);
    if (problem) found.push(problem);
  }
  checkRequired(inputs, values, found);
  const rules = await enforceRules(tx, inputs);
  found.push(...(rules?.validate?.({ kind: 'create', after: values as Row }, { kind: 'create', values }, tx) ?? []));
  const unread = new Set(problems.map(({ column }) => column));
  const all = [...problems, ...found.filter(({ column }) => !unread.has(column))];
  return { values, problems: all.map((problem) => withoutPasswords(inputs, problem)) };
}
