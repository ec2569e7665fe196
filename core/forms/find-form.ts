import { isOfferedTo } from '../access/audience.ts';
import { Refusal } from '../errors.ts';
import { countMatching } from '../filters/search.ts';
import { parseConditions, type Tree } from '../filters/tree.ts';
import { modelWithId } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import { findNamed } from '../models/spelling.ts';
import { can, withEveryRight } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { txWith } from '../records/tx.ts';
import { keepExactNumbers } from '../values/exact-json.ts';
import { quoted } from '../values/unreadable.ts';
import { type FormInfo, formInfoSchema } from './form-info.ts';
import type { FormType } from './form-models.ts';
import { type StoredForm, storedForms } from './stored-forms.ts';

/** No record has this id. It names the form that a model has without any. */
export const DEFAULT_FORM = 0;

/** A form that shows the records of a model. */
export interface Form extends StoredForm {
  model: Model;
  info: FormInfo;
}

export function defaultForm(model: Model, type: FormType): Form {
  const unset = { description: null, menu: null, organization: null, enableRoles: null, extInfo: null };
  const named = { id: DEFAULT_FORM, name: '', label: model.label, objectType: model.id ?? null };
  return { ...unset, ...named, type, importEnable: true, exportEnable: true, model, info: {} };
}

export function withModel(tx: Tx, form: StoredForm): Form {
  const model = modelWithId(tx, form.objectType);
  if (model) return { ...form, model, info: formInfoSchema.parse(JSON.parse(form.extInfo ?? '{}')) };
  throw new Refusal('invalid', 'invalid_form', `The form ${quoted(form.name)} needs an objectType.`);
}

export async function offeredForm(tx: Tx, nameOrId: string | number): Promise<StoredForm> {
  const form = findNamed(await storedForms(tx), String(nameOrId));
  if (!form) throw new Refusal('missing', 'form_not_found', `There is no form named ${quoted(String(nameOrId))}.`);
  if (isOfferedTo(tx.actor, form)) return form;
  const message = `You may not use the form ${quoted(form.name)}. It is for other roles or another organization.`;
  throw new Refusal('forbidden', 'forbidden', message);
}

export function wrongForm({ name, type, model }: Form, purpose: string): Refusal {
  return new Refusal(
    'invalid',
    'wrong_form',
    `${quoted(name)} is a form of ${model.name} of the type ${type}. It cannot ${purpose}.`,
  );
}

/** They are an administrator's, so they may follow references that the viewer cannot. */
export function hiddenConditions(tx: Tx, { model, extInfo, name }: Form): Tree {
  const { conditions } = JSON.parse(extInfo ?? '{}', keepExactNumbers);
  try {
    return parseConditions(txWith(tx, { actor: withEveryRight(tx.actor) }), model, conditions);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const why = tx.actor.admin ? error.message : 'Ask an administrator.';
    throw new Refusal('invalid', 'invalid_form', `The conditions of the form ${quoted(name)} cannot be used. ${why}`);
  }
}

function hasConditions({ info }: Form): boolean {
  return Object.keys(info.conditions ?? {}).length > 0;
}

export async function meetsConditions(tx: Tx, form: Form, id: number): Promise<boolean> {
  if (!hasConditions(form)) return true;
  // Whoever may change a record without reading it is held to the conditions too.
  const reader = can(tx.actor, 'GET', form.model.name) ? tx : txWith(tx, { actor: withEveryRight(tx.actor) });
  return (await countMatching(reader, form.model, { conditions: { id }, within: hiddenConditions(tx, form) })) > 0;
}

interface Purpose {
  types: readonly FormType[];
  /** The record that it is to show. */
  id?: number;
  fits?(form: Form): Promise<boolean>;
}

/**
 * The form that is used where none is named: the earliest type, then the nearest organization's, then the oldest.
 * One with conditions is only for a record that meets them, and then comes first. An administrator gets no form
 * that is meant for others.
 */
export async function usualForm(tx: Tx, model: Model, { types, id, fits }: Purpose): Promise<Form> {
  const { actor } = tx;
  const distance = ({ organization }: Form) => {
    const steps = actor.lineage.indexOf(Number(organization));
    return steps < 0 ? actor.lineage.length : steps;
  };
  const candidates = (await storedForms(tx))
    .filter((form) => form.objectType === model.id && types.includes(form.type))
    .filter((form) => isOfferedTo({ ...actor, admin: false }, form))
    .map((form) => withModel(tx, form))
    .sort(
      (a, b) =>
        types.indexOf(a.type) - types.indexOf(b.type) ||
        distance(a) - distance(b) ||
        Number(hasConditions(b)) - Number(hasConditions(a)),
    );
  for (const form of candidates) {
    const isFor = id === undefined ? !hasConditions(form) : await meetsConditions(tx, form, id);
    if (isFor && (!fits || (await fits(form)))) return form;
  }
  return defaultForm(model, types.at(-1) ?? 'LIST');
}
