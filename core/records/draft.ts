import type { Problem } from '../errors.ts';
import { type Field, sameValue, type Value, type Values } from '../models/model.ts';
import { Unreadable } from '../values/unreadable.ts';
import type { Change, Unchanged, Write } from './change.ts';
import type { HookNote } from './journal.ts';
import type { Preparation } from './preparation.ts';
import type { Row } from './row.ts';

/** A write on its way through defaults, hooks and checks. */
export interface Draft {
  write: Write;
  result: Change | Unchanged;
  problems: Problem[];
  /** Set once more checks would only mislead: the caller has no right to the write, or a hook has refused it. */
  closed: boolean;
  notes: HookNote[] | undefined;
}

export function draftOf(preparation: Preparation, write: Write): Draft {
  const problems: Problem[] = [];
  const result = write.kind === 'delete' ? write : fillIn(preparation, write, problems);
  return { write, result, problems, closed: false, notes: undefined };
}

function fillIn(preparation: Preparation, write: Exclude<Write, { kind: 'delete' }>, problems: Problem[]) {
  const { tx, model, now } = preparation;
  const before = write.kind === 'update' ? write.before : undefined;
  const after: Row = { ...(before ?? preparation.blank) };
  if (before) {
    after.version++;
    after.lastUpdated = now;
    after.lastUpdatedBy = tx.actor.username;
  }
  for (const field of model.fields) {
    const value = write.values[field.name];
    // A built-in setting is never without its default: clearing it restores it.
    const takesDefault = (value === undefined && !before) || (value === null && model.builtIn);
    if (takesDefault) after[field.name] = defaultOf(preparation, field, problems);
    else if (value !== undefined) after[field.name] = value ?? (field.list ? [] : null);
  }
  if (tx.origin === 'import') after._imported = true;
  return compare(preparation, before, after);
}

function compare({ tx, model, behaviours }: Preparation, before: Row | undefined, after: Row): Change | Unchanged {
  for (const { derive } of behaviours) derive?.(after, before, tx);
  if (!before) return { kind: 'create', after };
  const fields = model.fields.filter(({ name }) => !sameValue(before[name], after[name]));
  return fields.length > 0 ? { kind: 'update', before, after, fields } : { kind: 'unchanged', before };
}

/** Takes in the values that a hook set. */
export function amend(preparation: Preparation, draft: Draft, values: Values): void {
  const { result } = draft;
  if (result.kind !== 'create' && result.kind !== 'update') return;
  for (const name in values) {
    const value = values[name];
    if (value !== undefined) result.after[name] = value ?? (preparation.model.fieldsByName.get(name)?.list ? [] : null);
  }
  draft.result = compare(preparation, result.before, result.after);
}

function defaultOf({ defaults }: Preparation, field: Field, problems: Problem[]): Value {
  if (field.list) return [];
  const value = defaults.get(field) ?? null;
  if (!(value instanceof Unreadable)) return value;
  problems.push({ column: field.name, code: value.code, message: value.message });
  return null;
}

/** Whether the draft changes something and nothing is known against it. */
export function isSound({ write, result, problems }: Draft): boolean {
  return result.kind !== 'unchanged' && problems.length === 0 && !write.problems;
}
