// What field hooks run on: the form of a record, of an action's parameters or of a wizard step.
import { accessTo } from '../files/file-access.ts';
import { type Inputs, isPassword } from '../inputs/inputs.ts';
import { type Field, idsOf, type Model, type Value, type Values } from '../models/model.ts';
import { can } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { loadDefaults } from '../records/defaults.ts';
import { loadLists } from '../records/find.ts';
import { isKeptElsewhere } from '../records/other-sides.ts';
import type { Row } from '../records/row.ts';
import { targetLabels, valueToJson } from '../records/to-json.ts';
import { Unreadable } from '../values/unreadable.ts';
import { type FieldHook, fieldHooksOn } from './stored-hooks.ts';

export interface HookedForm {
  /** The name of its model, action or wizard. */
  name: string;
  /** Every field that its hooks can read. */
  model: Model;
  isRecord: boolean;
  /** Set for a stored record. */
  id?: number;
  /** The fields that are on it. */
  fields: Field[];
  hooks: FieldHook[];
  /** What it came with. A field that is hidden or read-only keeps this value, unless a hook gives another. */
  base: Values;
  /** The fields whose values have been decided before, so that opening the form leaves them alone, even if empty. */
  decided: ReadonlySet<string>;
  /** Fields that count as changed whatever they hold, because telling that a value is the stored one reveals it. */
  unknown?: readonly string[];
  secrets: readonly string[];
  signal?: AbortSignal;
}

export const emptyOf = (field: Field): Value => (field.list ? [] : null);

export const isBlank = (value: Value | undefined) =>
  value === null || value === undefined || (Array.isArray(value) && value.length === 0);

function completed({ fields }: Model, values: Values): Values {
  return Object.fromEntries(fields.map((field) => [field.name, values[field.name] ?? emptyOf(field)]));
}

async function startOf(tx: Tx, model: Model, before: Row | undefined): Promise<Values> {
  if (!before) {
    const defaults = [...(await loadDefaults(tx, model))];
    return Object.fromEntries(
      defaults.flatMap(([{ name }, value]) => (value instanceof Unreadable ? [] : [[name, value]])),
    );
  }
  const row = { ...before };
  await loadLists(tx, [row], model.fields);
  for (const { name, secret } of model.fields) if (secret) row[name] = null;
  return row;
}

/** `shown` names the fields that are on the form. It is all of them by default. */
export async function recordForm(tx: Tx, model: Model, before?: Row, shown?: Iterable<string>): Promise<HookedForm> {
  const names = new Set(shown ?? model.fieldsByName.keys());
  const hooks = await fieldHooksOn(tx, model);
  return {
    name: model.name,
    model,
    isRecord: true,
    id: before?.id,
    fields: model.fields.filter(({ name }) => names.has(name)),
    hooks,
    base: completed(model, hooks.length > 0 ? await startOf(tx, model, before) : {}),
    decided: new Set(before && model.fieldsByName.keys()),
    secrets: model.fields.filter(({ secret }) => secret).map(({ name }) => name),
  };
}

/** `all` has the fields of a wizard's other steps too. */
export async function inputForm(tx: Tx, name: string, own: Inputs, all = own, base: Values = {}): Promise<HookedForm> {
  return {
    name,
    model: all,
    isRecord: false,
    fields: own.fields,
    hooks: (await fieldHooksOn(tx, all)).filter(({ target }) => own.fieldsByName.has(target)),
    base: completed(all, base),
    decided: new Set(),
    secrets: all.fields.filter(isPassword).map((field) => field.name),
  };
}

/** A value as the API shows it. Anyone can send any id, so a reference has its label only if the actor may see that. */
export async function shownValue(tx: Tx, field: Field, value: Value | undefined): Promise<unknown> {
  if (!field.target) return valueToJson(field, value, () => undefined);
  if (isKeptElsewhere(field) && !can(tx.actor, 'GET', field.target)) return [];
  const ids = idsOf(value);
  const readable = field.type === 'FILE' && ids.length > 0 ? [...(await accessTo(tx, tx.actor, ids)).keys()] : ids;
  const labels = await targetLabels(tx, field, [{ [field.name]: readable } as Row]);
  return valueToJson(field, value, (id) => ({ id, label: labels.get(id) ?? null }));
}

export async function shownValues(tx: Tx, fields: Field[], values: Values): Promise<Record<string, unknown>> {
  const shown: Record<string, unknown> = {};
  for (const field of fields) shown[field.name] = await shownValue(tx, field, values[field.name]);
  return shown;
}
