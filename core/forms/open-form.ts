import { Refusal } from '../errors.ts';
import type { Model } from '../models/model.ts';
import { can } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { isKeptElsewhere } from '../records/other-sides.ts';
import type { Row } from '../records/row.ts';
import { quoted } from '../values/unreadable.ts';
import {
  DEFAULT_FORM,
  defaultForm,
  type Form,
  meetsConditions,
  offeredForm,
  withModel,
  wrongForm,
} from './find-form.ts';
import { type FormField, fieldsOfForm } from './form-fields.ts';
import type { FormType } from './form-models.ts';
import { type Group, groupsOf } from './groups.ts';
import { timelineOf } from './timeline.ts';

/** A form as it stands for one user, and for one record if it shows one. */
export interface OpenForm extends Form {
  groups: Group[];
  /** Those that the user sees. `editable` tells whether they may change it now. */
  fields: FormField[];
  isListed: boolean;
  /** The stored record that it shows. */
  row?: Row;
}

/** The form that a request for a model's records names. `type` is what the default form is then. */
export async function formFor(tx: Tx, model: Model, nameOrId: string | number, type: FormType): Promise<Form> {
  if (String(nameOrId) === String(DEFAULT_FORM)) return defaultForm(model, type);
  const form = withModel(tx, await offeredForm(tx, nameOrId));
  if (form.model.name === model.name) return form;
  if (type === 'UPDATE' && form.type === 'GANTT' && (await timelineOf(tx, form)).tasks === model) return form;
  throw wrongForm(form, `be used for ${model.name} records`);
}

export async function demandConditions(tx: Tx, form: Form, id: number): Promise<void> {
  if (await meetsConditions(tx, form, id)) return;
  throw new Refusal(
    'missing',
    'record_not_found',
    `The form ${quoted(form.name)} does not show ${form.model.name} ${id}.`,
  );
}

export async function openForm(tx: Tx, form: Form, row?: Row): Promise<OpenForm> {
  if (row) await demandConditions(tx, form, row.id);
  const groups = await groupsOf(tx, form, row);
  const { fields, isListed } = await fieldsOfForm(tx, form);
  const shown = fields.flatMap((each) => {
    const mode = groups.find(({ id }) => id === each.group)?.mode ?? 'editable';
    if (mode === 'hide' || (isKeptElsewhere(each.field) && !can(tx.actor, 'GET', each.field.target ?? ''))) return [];
    return { ...each, editable: mode === 'editable' && (row ? each.updatable : each.editable) };
  });
  return { ...form, groups, fields: shown, isListed, row };
}
