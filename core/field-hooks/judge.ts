// What is wrong with a form's values, by its linkage and its validation hooks.
import type { Problem } from '../errors.ts';
import { idList, idsOf, type Scalar, sameValue, type Value } from '../models/model.ts';
import { joinItems } from '../models/several-values.ts';
import { readJsonScalar } from '../records/from-json.ts';
import { Unreadable } from '../values/unreadable.ts';
import { someOf } from '../values/wording.ts';
import { isBlank } from './hooked-form.ts';
import { askObjection } from './questions.ts';
import { isLocked, isOffered, type Ruling } from './settle.ts';
import type { Sheet } from './sheet.ts';

/** The items of a field's value, apart from and among the options that linkage gives. */
function sortByOptions({ tx, values }: Sheet, { field, options }: Ruling) {
  const value = values[field.name] ?? null;
  const several: readonly Scalar[] = field.multiple ? JSON.parse(String(value ?? '[]')) : idsOf(value);
  const items = field.multiple || field.target || value === null ? several : [value as Scalar];
  const allowed = options?.map((option) => readJsonScalar({ ...field, options: undefined }, option.value, tx.tenant));
  const { inside = [], outside = [] } = Object.groupBy(items, (item) =>
    allowed?.includes(item) === false ? 'outside' : 'inside',
  );
  return { inside, outside };
}

/** The field's value without what the options leave out, or nothing if they leave out none of it. */
export function withinOptions(sheet: Sheet, ruling: Ruling): Value | undefined {
  const { inside, outside } = sortByOptions(sheet, ruling);
  if (outside.length === 0) return undefined;
  if (ruling.field.list) return idList(inside.map(Number));
  const joined = ruling.field.multiple ? joinItems(inside) : null;
  return joined instanceof Unreadable ? null : joined;
}

function breachOf(sheet: Sheet, ruling: Ruling): Omit<Problem, 'column'> | undefined {
  const { field, display, required, options = [], triggers } = ruling;
  const { values, form } = sheet;
  const isChanged = (name: string) => form.unknown?.includes(name) || !sameValue(values[name], form.base[name]);
  const value: Value | undefined = values[field.name];
  if (isLocked(ruling) && isChanged(field.name) && !isOffered(ruling, value)) {
    return display === 'hide'
      ? { code: 'hidden_field', message: `${field.label} does not apply with these values. Leave it out.` }
      : { code: 'not_editable', message: `${field.label} is read-only with these values.` };
  }
  if (display === 'hide') return undefined;
  // A stored password is never read back, and an empty field keeps it.
  if (required && isBlank(value) && !(field.secret && form.id !== undefined))
    return { code: 'required', message: `${field.label} is required.` };
  // A stored value may stay, though it is no longer offered, until it or what it depends on changes.
  const isDue = !isLocked(ruling) && (form.id === undefined || [field.name, ...triggers].some(isChanged));
  if (!isDue || sortByOptions(sheet, ruling).outside.length === 0) return undefined;
  const labels = options.map(({ label }) => label);
  const choices = labels.length > 0 ? `one of ${someOf(labels)}` : 'empty with these values';
  return { code: 'invalid_option', message: `${field.label} must be ${choices}.` };
}

/** The problems of the fields that `isDue` picks. A validation hook is also due when its trigger is. */
export async function judge(sheet: Sheet, rulings: Ruling[], isDue: (name: string) => boolean): Promise<Problem[]> {
  const { model, hooks } = sheet.form;
  const problems = rulings.flatMap((ruling): Problem[] => {
    const breach = isDue(ruling.field.name) && breachOf(sheet, ruling);
    return breach ? [{ column: ruling.field.name, ...breach }] : [];
  });
  for (const hook of hooks) {
    const field = model.fieldsByName.get(hook.target);
    if (hook.hookType !== 'VALIDATION' || !field || !(isDue(hook.target) || isDue(hook.trigger))) continue;
    const isHidden = rulings.some((ruling) => ruling.field.name === field.name && ruling.display === 'hide');
    if (isHidden || problems.some(({ column }) => column === field.name)) continue;
    const message = await askObjection(sheet, hook, field);
    if (message !== undefined) problems.push({ column: field.name, code: 'field_invalid', message });
  }
  return problems;
}
