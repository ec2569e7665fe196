// What a form's hooks make of it while it is being filled in.
import { type Field, sameValue, type Value, type Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { readJsonValue } from '../records/from-json.ts';
import { Unreadable } from '../values/unreadable.ts';
import { emptyOf, type HookedForm, isBlank, shownValues } from './hooked-form.ts';
import { judge, withinOptions } from './judge.ts';
import { isLocked, isOffered, type Ruling, settle } from './settle.ts';
import { Sheet } from './sheet.ts';

export interface Edits {
  /** What the form holds, where that differs from what it came with. */
  values: Record<string, unknown>;
  /** Asks for defaults, and for linkage's values for empty fields. */
  opening: boolean;
  /** The fields that were edited since the last answer, oldest first. */
  changed: string[];
  /** The fields to give the problems of. */
  validate: string[];
  /** Fields that the form itself makes read-only, and that a hook has filled. */
  readOnly: string[];
}

/** Half-typed input is no fault yet. It counts as empty, and is not judged. */
export function readEdited(tx: Tx, form: HookedForm, json: Edits['values']) {
  const values: Values = {};
  const unread = new Set<string>();
  for (const field of form.model.fields) {
    if (!Object.hasOwn(json, field.name)) continue;
    const read = (as: Field) => readJsonValue(as, json[field.name] ?? null, tx.tenant);
    const [strict, lenient] = [read(field), read({ ...field, options: undefined })];
    const value = strict instanceof Unreadable ? lenient : strict;
    if (value instanceof Unreadable) unread.add(field.name);
    // A new record's empty field takes its default, and an empty password stays as it is.
    const keepsBase = value === null && (form.isRecord ? form.id === undefined : form.secrets.includes(field.name));
    if (!keepsBase) values[field.name] = value instanceof Unreadable ? emptyOf(field) : (value ?? emptyOf(field));
  }
  return { values, unread };
}

/** Decides which of the hooks' values go into the form. `ages` has the place in time of each field's last change. */
function chooser(sheet: Sheet, { opening, readOnly }: Edits, ages: Map<string, number>) {
  const { base, decided, id, isRecord } = sheet.form;
  const isClosed = (ruling: Ruling) =>
    isLocked(ruling) || readOnly.includes(ruling.field.name) || !(isRecord || ruling.field.editable);
  const isVacant = ({ field: { name } }: Ruling) =>
    opening && !ages.has(name) && !decided.has(name) && sameValue(sheet.values[name], base[name]);

  /** Only what the server will accept may stand in a field that the user cannot correct. */
  function forClosed(ruling: Ruling): Value | undefined {
    const { name } = ruling.field;
    const [value, offer] = [sheet.values[name], ruling.offers.at(-1)];
    if (offer && (isVacant(ruling) || (offer.trigger && (id === undefined || isBlank(value))))) return offer.value;
    if (sameValue(value, base[name])) return undefined;
    if (isOffered(ruling, value)) return value;
    return offer ? offer.value : base[name];
  }

  function choose(ruling: Ruling): Value | undefined {
    const { field, offers, triggers } = ruling;
    if (id !== undefined && !field.editable) return undefined;
    const ageOf = (name = '') => ages.get(name) ?? -1;
    const isNewer = (trigger = '') => ages.has(trigger) && (isClosed(ruling) || ageOf(trigger) >= ageOf(field.name));
    const fresh = offers.filter(({ trigger }) => isNewer(trigger)).sort((a, b) => ageOf(a.trigger) - ageOf(b.trigger));
    const otherwise = () => {
      if (isClosed(ruling)) return forClosed(ruling);
      if (isVacant(ruling)) return offers.at(-1)?.value;
      return triggers.some(isNewer) ? withinOptions(sheet, ruling) : undefined;
    };
    const value = fresh.length > 0 ? fresh.at(-1)?.value : otherwise();
    const isChange = value !== undefined && !sameValue(value, sheet.values[field.name]);
    if (isChange && triggers.some(isNewer)) ages.set(field.name, Math.max(...triggers.map(ageOf)));
    return value;
  }
  return { choose, wantsDefault: (ruling: Ruling) => isVacant(ruling) || isClosed(ruling) };
}

function stateOf({ isRecord }: HookedForm, { field, display, required, options }: Ruling) {
  // A record's model has the last word on what it requires.
  return { display, required: isRecord && !field.nullable && !required ? undefined : required, options };
}

export async function followEdits(tx: Tx, form: HookedForm, edits: Edits) {
  const { values, unread } = readEdited(tx, form, edits.values);
  const sheet = new Sheet(tx, form, values);
  const { choose, wantsDefault } = chooser(sheet, edits, new Map(edits.changed.map((name, age) => [name, age])));
  const written: Field[] = [];
  const rulings = await settle(sheet, {
    leading: edits.changed.toReversed(),
    wantsDefault,
    choose(ruling) {
      const value = choose(ruling);
      if (value !== undefined) written.push(ruling.field);
      return value;
    },
  });
  for (const { name } of written) unread.delete(name);
  const problems = await judge(sheet, rulings, (name) => edits.validate.includes(name) && !unread.has(name));
  // A stored value or a password is not sent back from here: the caller may not be meant to see it.
  const isReset = ({ name }: Field) =>
    (form.id !== undefined || form.secrets.includes(name)) && sameValue(sheet.values[name], form.base[name]);
  const filled = written.filter((field) => !isReset(field));
  return {
    fields: Object.fromEntries(rulings.map((ruling) => [ruling.field.name, stateOf(form, ruling)])),
    values: await shownValues(tx, filled, sheet.values),
    reset: written.filter(isReset).map(({ name }) => name),
    problems: problems.filter(({ column }) => !unread.has(column ?? '')),
    warnings: Object.fromEntries(sheet.warnings),
  };
}
