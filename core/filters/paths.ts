import { targetOf } from '../models/catalog.ts';
import { ATTACHMENT_MODEL, type Field, holdsMany, type Model } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import { can } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { isKeptElsewhere } from '../records/other-sides.ts';
import { quoted } from '../values/unreadable.ts';
import type { Identity } from './placeholders.ts';
import { badSearch } from './refusals.ts';

const MOST_STEPS = 4;

/** A reference or a list that a path follows. */
export interface Step {
  field: Field;
  target: Model;
}

/** A dotted path that the actor may read from end to end. */
export interface Path {
  text: string;
  steps: Step[];
  field: Field;
}

/** The longest name that `rest` starts with, and its field. A dynamic field's name and label may hold dots. */
function firstName(model: Model, rest: string): { name: string; field?: Field } {
  const [plain = ''] = rest.split('.', 1);
  let found = { name: plain, field: model.fieldsByName.get(plain) };
  for (const field of model.fields.filter(({ dynamic }) => dynamic)) {
    for (const name of [field.name, `${field.label}(#)`]) {
      const isLonger = !found.field || name.length > found.name.length;
      if (isLonger && (rest === name || rest.startsWith(`${name}.`))) found = { name, field };
    }
  }
  return found;
}

function unknownField(text: string, model: Model, name: string) {
  const names = [...model.fieldsByName.values()].filter((field) => !field.secret).map((field) => field.name);
  return badSearch(text, 'unknown_field', `${model.name} has no field ${quoted(name)}.${suggestion(name, names)}`);
}

/** It names only the part of the path that the actor may know, so every way of going on gets the same answer. */
function unreadable(known: string) {
  return badSearch(known, 'forbidden', `You may not read the records behind ${quoted(known)}. Ask an administrator.`);
}

/** `own` is given where the path is only compared with the caller's own user, organization or groups. */
export function resolvePath(tx: Tx, root: Model, text: string, own?: Identity): Path {
  const steps: Step[] = [];
  let [model, rest] = [root, text];
  for (;;) {
    const { name, field } = firstName(model, rest);
    if (!field) throw unknownField(text, model, name);
    const known = text.slice(0, text.length - rest.length + name.length);
    if (field.secret) throw badSearch(known, 'secret_field', `${quoted(known)} is secret, so no search can use it.`);
    const mayFollow = can(tx.actor, 'GET', field.target ?? '');
    // The path then ends at the reference, which is compared by id: nothing of the unreadable model is looked at.
    const isOwn = own && field.target === own.model && [name, `${name}.${own.nameField}`].includes(rest);
    if (isOwn && !mayFollow) return { text, steps, field };
    if (isKeptElsewhere(field) && !mayFollow) throw unreadable(known);
    if (name === rest) return { text, steps, field };

    rest = rest.slice(name.length + 1);
    if (!field.target) {
      throw badSearch(text, 'invalid_path', `${quoted(known)} refers to no other record, so the path must end there.`);
    }
    // A file's name is shown with the record that has it.
    if (!mayFollow && !(field.target === ATTACHMENT_MODEL && rest === 'name')) throw unreadable(known);
    if (steps.length === MOST_STEPS) {
      throw badSearch(text, 'path_too_long', `${quoted(text)} follows more than ${MOST_STEPS} references. Shorten it.`);
    }
    model = targetOf(tx.catalog, field);
    steps.push({ field, target: model });
  }
}

/** A path with at most one value for each record, as sorting and totals need. */
export function resolveSinglePath(tx: Tx, root: Model, text: string): Path {
  const path = resolvePath(tx, root, text);
  if (!holdsMany(path.field) && !path.steps.some((step) => holdsMany(step.field))) return path;
  const message = `${quoted(text)} can have several values for one record, so it cannot be sorted, grouped or totalled.`;
  throw badSearch(text, 'many_values', message);
}
