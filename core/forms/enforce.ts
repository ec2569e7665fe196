import type { Problem } from '../errors.ts';
import { judgeFields } from '../field-hooks/enforce.ts';
import { fieldOf } from '../models/catalog.ts';
import { type Field, idsOf, type Model, sameValue, type Value, type Values } from '../models/model.ts';
import { can } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { loadDefaults } from '../records/defaults.ts';
import { loadLists } from '../records/find.ts';
import type { Row } from '../records/row.ts';
import { checkFiles } from './file-limits.ts';
import type { FormField } from './form-fields.ts';

export interface Submission {
  model: Model;
  /** The fields that the form shows. */
  fields: readonly FormField[];
  given: Values;
  before?: Row;
  /** Set where a form saves one field at a time, and so cannot require the others. */
  isPiecemeal?: boolean;
  /** The fields that the caller checks itself. */
  apart?: readonly string[];
}

function isEmpty(value: unknown): boolean {
  return value === null || value === undefined || value === '[]' || (Array.isArray(value) && value.length === 0);
}

/**
 * The values to save, with those that follow by linkage, and what the form has against them: values for fields that it
 * hides or locks, and required fields left empty.
 */
export async function holdToForm(tx: Tx, submission: Submission): Promise<{ values: Values; problems: Problem[] }> {
  const { model, fields, given, before, isPiecemeal, apart = [] } = submission;
  const stored = fields.filter(({ expression }) => expression === undefined);
  const matters = ({ name }: Field) =>
    given[name] !== undefined || stored.some(({ field, required }) => required && field.name === name);
  if (before) await loadLists(tx, [before], model.fields.filter(matters));
  const defaults = before ? undefined : await loadDefaults(tx, model);
  const heldBy = (field: Field) => (before ? before[field.name] : defaults?.get(field)) as Value | undefined;
  // Telling that a value is the stored one reveals it.
  const mayCompare = (field: Field) => !before || (can(tx.actor, 'GET', model.name) && !field.secret);
  const isChanged = (field: Field) => {
    const [value, held] = [given[field.name], heldBy(field)];
    return value !== undefined && !(mayCompare(field) && (sameValue(value, held) || (isEmpty(value) && isEmpty(held))));
  };
  const linked = await judgeFields(tx, model, {
    given,
    before,
    fields: stored.map(({ field }) => field.name),
    isOutOfReach: (field) =>
      !apart.includes(field.name) && (isPiecemeal || stored.some((each) => each.field === field && !each.editable)),
  });
  const problems: Problem[] = [];
  for (const field of Object.keys(given).map((name) => fieldOf(model, name))) {
    if (apart.includes(field.name) || !isChanged(field)) continue;
    const [column, shown] = [field.name, stored.find((each) => each.field === field)];
    if (!shown) problems.push({ column, code: 'hidden_field', message: `${field.label} is not on this form.` });
    else if (!shown.editable && !linked.filled.has(column))
      problems.push({ column, code: 'not_editable', message: `${shown.label} is read-only on this form.` });
    else if (field.type === 'FILE')
      problems.push(...(await checkFiles(tx, shown, idsOf(given[column]), idsOf(heldBy(field)))));
  }
  for (const { field, label, required, editable } of stored) {
    const column = field.name;
    const isExcused = apart.includes(column) || linked.hidden.has(column) || linked.optional.has(column);
    if (!required || !editable || isExcused || (isPiecemeal && given[column] === undefined)) continue;
    const value = given[column] === undefined ? heldBy(field) : given[column];
    if (isEmpty(value) || (typeof value === 'string' && !value.trim()))
      problems.push({ column, code: 'required', message: `${label} is required.` });
  }
  const told = new Set(problems.map(({ column }) => column));
  const isAsked = ({ column, code }: Problem) =>
    !(isPiecemeal && code === 'required' && given[column ?? ''] === undefined);
  problems.push(...linked.problems.filter((problem) => !told.has(problem.column) && isAsked(problem)));
  return { values: { ...given, ...linked.following }, problems };
}
