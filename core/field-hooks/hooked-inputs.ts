// Field hooks on what is submitted to an action or a wizard step.
import { type Input, type Inputs, inputsWith } from '../inputs/inputs.ts';
import { inputNamed, parseInputs, type ReadInputs, readInputs } from '../inputs/read-inputs.ts';
import type { Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { type HookedForm, isBlank } from './hooked-form.ts';
import { judge } from './judge.ts';
import { isLocked, isOffered, type Ruling, settle } from './settle.ts';
import { Sheet } from './sheet.ts';
import { fieldHooksOn } from './stored-hooks.ts';

export interface Submission {
  json: Record<string, unknown>;
  /** The values that the form was shown with, which are trusted. */
  held?: Values;
  /** The keys of `json` that the caller sent, where the rest stand for values that are kept. */
  sent?: string[];
}

/** A value that is none of its field's own options may be one that linkage offers, so it is read without them. */
export function parseLeniently(tx: Tx, inputs: Inputs, json: Record<string, unknown>, held: Values): ReadInputs {
  const strict = parseInputs(tx, inputs, json, held);
  const isRefused = ({ name }: Input) => strict.problems.some(({ column }) => column === name);
  const open = inputs.fields.map((field) => (isRefused(field) ? { ...field, options: undefined } : field));
  return parseInputs(tx, inputsWith(open), json, held);
}

/** Linkage's options are checked by `judge`. Here they only must not be refused as unknown. */
function ruled(field: Input, { display, required, options }: Partial<Ruling> = {}): Input {
  const nullable = display === 'hide' || (required === undefined ? field.nullable : !required);
  return { ...field, nullable, options: field.options && [...field.options, ...(options ?? [])] };
}

/** Like `readInputs`, under the form's hooks. What is left out, hidden or read-only takes the value that they give. */
export async function readHookedInputs(tx: Tx, form: HookedForm, inputs: Inputs, submission: Submission) {
  const { json, held = {}, sent = Object.keys(json) } = submission;
  if (form.hooks.length === 0) return readInputs(tx, inputs, json, held);
  const nameOf = (key: string) => inputNamed(inputs, key)?.name ?? key;
  const given = new Set(sent.map(nameOf));
  const first = parseLeniently(tx, inputs, json, held);
  const unread = new Set(first.problems.map(({ column }) => column));
  const sheet = new Sheet(tx, form, { ...held, ...first.values });
  const fromHooks: Values = {};
  const isClosed = (ruling: Ruling) => isLocked(ruling) || !ruling.field.editable;
  const isOpen = ({ field: { name } }: Ruling) => !given.has(name) && !form.decided.has(name);
  const givenValue = (ruling: Ruling) => {
    const { name } = ruling.field;
    const [value, offer] = [sheet.values[name], ruling.offers.at(-1)];
    if (!isClosed(ruling)) return isOpen(ruling) ? offer?.value : undefined;
    if (unread.has(name)) return undefined;
    if (given.has(name) && !isBlank(value)) return isOffered(ruling, value) ? value : undefined;
    return offer && (offer.trigger || isBlank(form.base[name])) ? offer.value : form.base[name];
  };
  const rulings = await settle(sheet, {
    wantsDefault: (ruling) => isOpen(ruling) || isClosed(ruling),
    choose(ruling) {
      const value = givenValue(ruling);
      if (value !== undefined) fromHooks[ruling.field.name] = value;
      return value;
    },
  });
  const rulingOn = ({ name }: Input) => rulings.find(({ field }) => field.name === name);
  const rest = Object.entries(json).filter(([key]) => !Object.hasOwn(fromHooks, nameOf(key)));
  const fields = inputs.fields.map((field) => ruled(field, rulingOn(field)));
  const read = await readInputs(tx, inputsWith(fields), Object.fromEntries(rest), { ...held, ...fromHooks });
  // The rules of a field that is not there cannot be met.
  const isHidden = (name: string | null) =>
    rulings.some(({ field, display }) => field.name === name && display === 'hide' && name in fromHooks);
  const problems = read.problems.filter(({ column }) => !isHidden(column));
  const isSound = (name: string | null) => !problems.some(({ column }) => column === name);
  const judged = await judge(sheet, rulings, (name) => inputs.fieldsByName.has(name) && isSound(name));
  return { values: read.values, problems: [...problems, ...judged.filter(({ column }) => isSound(column))] };
}

/** The names of the fields that default and linkage hooks have a say in. */
export async function ruledFields(tx: Tx, inputs: Inputs): Promise<Set<string>> {
  const hooks = await fieldHooksOn(tx, inputs);
  return new Set(
    hooks.filter(({ hookType }) => ['DECIDES', 'DEFAULT_VALUE'].includes(hookType)).map(({ target }) => target),
  );
}
