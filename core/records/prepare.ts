import type { Problem } from '../errors.ts';
import { type Field, type Model, sameValue, type Value, type Values } from '../models/model.ts';
import { Unreadable } from '../values/unreadable.ts';
import { can, denial, type Method } from './actor.ts';
import type { Prepared, Write } from './change.ts';
import { type Defaults, loadDefaults } from './defaults.ts';
import { type Behaviour, behavioursOf } from './feature.ts';
import { IdPool } from './id-pool.ts';
import { hashPassword, matchesPassword } from './passwords.ts';
import type { Row } from './row.ts';
import type { Tx } from './tx.ts';

/** What the first half of the write pipeline needs for one model in one transaction. */
export interface Preparation {
  tx: Tx;
  model: Model;
  behaviours: Behaviour[];
  defaults: Defaults;
  ids: IdPool;
  now: string;
}

const METHODS: Record<Write['kind'], Method> = { create: 'POST', update: 'PUT', delete: 'DELETE' };

export async function startPreparation(tx: Tx, model: Model): Promise<Preparation> {
  return {
    tx,
    model,
    behaviours: await behavioursOf(tx, model),
    defaults: await loadDefaults(tx, model),
    ids: new IdPool(tx, model),
    now: new Date().toISOString().replace(/\.?0*Z$/, 'Z'),
  };
}

/**
 * Rights, defaults and checks for writes that do not depend on each other. It stores nothing, so a caller
 * may throw results away. `ahead` is how many more records the caller may go on to create.
 */
export async function prepare(preparation: Preparation, writes: readonly Write[], ahead = 0): Promise<Prepared[]> {
  const secrets = preparation.model.columns.filter((field) => field.secret);
  const safe = secrets.length === 0 ? writes : await Promise.all(writes.map((write) => hashSecrets(write, secrets)));
  const results = safe.map((write) => prepareOne(preparation, write));
  const created = results.filter((result) => result.kind === 'create');
  await preparation.ids.reserve(created.length, ahead);
  for (const { after } of created) after.id = preparation.ids.take();
  return results;
}

/** An empty secret keeps the stored one, and so does the same secret again. */
async function hashSecrets(write: Write, secrets: Field[]): Promise<Write> {
  if (write.kind === 'delete') return write;
  const values = { ...write.values };
  for (const { name } of secrets) {
    const secret = values[name];
    const stored = write.kind === 'update' ? write.before[name] : null;
    const isNew = typeof secret === 'string' && !(stored && (await matchesPassword(secret, stored)));
    values[name] = isNew ? await hashPassword(secret) : undefined;
  }
  return { ...write, values };
}

function prepareOne(preparation: Preparation, write: Write): Prepared {
  const { tx, model, behaviours } = preparation;
  const problems: Problem[] = [];
  const result = draft(preparation, write, problems);
  // Telling that a row changes nothing reveals the record, which is reading it.
  const isHarmless = result.kind === 'unchanged' && can(tx.actor, 'GET', model.name);
  if (!isHarmless && !can(tx.actor, METHODS[write.kind], model.name)) {
    return {
      kind: 'rejected',
      problems: [{ column: null, code: 'forbidden', message: denial(METHODS[write.kind], model.name) }],
    };
  }
  if (result.kind === 'unchanged') return write.problems ? { kind: 'rejected', problems: write.problems } : result;
  if (result.kind === 'update') checkEditable(result.fields, problems);
  if (result.after) checkRequired(model, result.after, problems);
  for (const { validate } of behaviours) if (validate) problems.push(...validate(result, write, tx));
  if (write.problems) {
    const known = new Set(write.problems.map(({ column }) => column));
    return { kind: 'rejected', problems: [...write.problems, ...problems.filter(({ column }) => !known.has(column))] };
  }
  for (const { check } of behaviours)
    if (check && problems.length === 0) problems.push(...check(write, result.after, tx));
  return problems.length > 0 ? { kind: 'rejected', problems } : result;
}

function draft(preparation: Preparation, write: Write, problems: Problem[]): Exclude<Prepared, { kind: 'rejected' }> {
  const { tx, model, behaviours, now } = preparation;
  if (write.kind === 'delete') return write;
  const { username } = tx.actor;
  const before = write.kind === 'update' ? write.before : undefined;
  const after: Row = before
    ? { ...before, version: before.version + 1, lastUpdated: now, lastUpdatedBy: username }
    : { id: 0, version: 0, dateCreated: now, createdBy: username, lastUpdated: now, lastUpdatedBy: username };
  for (const field of model.fields) {
    const value = write.values[field.name];
    // A built-in setting is never without its default: clearing it restores it.
    const takesDefault = (value === undefined && !before) || (value === null && model.builtIn);
    if (takesDefault) after[field.name] = defaultOf(preparation, field, problems);
    else if (value !== undefined) after[field.name] = value ?? (field.list ? [] : null);
  }
  if (tx.origin === 'import') after._imported = true;
  for (const { derive } of behaviours) derive?.(after, before, tx);
  if (!before) return { kind: 'create', after };
  const fields = model.fields.filter(({ name }) => !sameValue(before[name], after[name]));
  return fields.length > 0 ? { kind: 'update', before, after, fields } : { kind: 'unchanged', before };
}

function defaultOf({ defaults }: Preparation, field: Field, problems: Problem[]): Value {
  if (field.list) return [];
  const value = defaults.get(field) ?? null;
  if (!(value instanceof Unreadable)) return value;
  problems.push({ column: field.name, code: value.code, message: value.message });
  return null;
}

function checkEditable(changed: Field[], problems: Problem[]): void {
  for (const { name, label, editable } of changed) {
    if (!editable)
      problems.push({ column: name, code: 'not_editable', message: `${label} cannot change once the record exists.` });
  }
}

function checkRequired(model: Model, after: Values, problems: Problem[]): void {
  for (const { name, label, nullable } of model.fields) {
    if (nullable) continue;
    const value = after[name];
    if (value === null || (Array.isArray(value) && value.length === 0)) {
      problems.push({ column: name, code: 'required', message: `${label} is required.` });
    }
  }
}
