import { type Problem, Refusal } from '../errors.ts';
import type { Model, Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import { valuesFromJson } from '../records/from-json.ts';
import type { Row } from '../records/row.ts';
import { createRecord, lockForUpdate, updateRow } from '../records/save.ts';
import { quoted } from '../values/unreadable.ts';
import { holdToForm } from './enforce.ts';
import { type Form, meetsConditions, wrongForm } from './find-form.ts';
import { type FormField, plainField } from './form-fields.ts';
import type { FormType } from './form-models.ts';
import { demandConditions, openForm } from './open-form.ts';
import { timelineOf } from './timeline.ts';

const CREATING: FormType[] = ['CREATE', 'SUB_TABLE_LIST'];
const UPDATING: FormType[] = ['UPDATE', 'INLINE_EDITABLE_DISPLAY', 'SUB_TABLE_LIST'];

/** A save that has been read and checked against its form. */
export interface FormSave {
  form: Form;
  model: Model;
  fields: FormField[];
  before?: Row;
  values: Values;
  problems: Problem[];
}

/** A Gantt form changes nothing but the dates of a task in one of its rows. */
async function movableFields(tx: Tx, form: Form, model: Model, task: Row): Promise<FormField[]> {
  const { tasks, start, end, rowField } = await timelineOf(tx, form);
  if (!form.info.gantt?.taskUpdatable || tasks !== model) throw wrongForm(form, `change ${model.name} records`);
  await demandConditions(tx, form, rowField ? Number(task[rowField]) : task.id);
  if (rowField) return [start, end].map(plainField);
  return (await openForm(tx, form, task)).fields.filter(({ field }) => field === start || field === end);
}

/** The fields through which a form creates a record, or changes this one. */
export async function savingFields(tx: Tx, form: Form, model: Model, before?: Row): Promise<FormField[]> {
  if (before && form.type === 'GANTT') return movableFields(tx, form, model, before);
  if (!(before ? UPDATING : CREATING).includes(form.type))
    throw wrongForm(form, `${before ? 'change' : 'create'} records`);
  return (await openForm(tx, form, before)).fields;
}

/** The stored record that a request changes, if it changes one. */
export function lockedRecord(tx: Tx, model: Model, id: number | undefined, { version }: Record<string, unknown>) {
  return id === undefined ? undefined : lockForUpdate(tx, model, id, version == null ? undefined : Number(version));
}

/** Transient values are passed over, so that a record that was read through a form can be sent back. */
export async function readSave(
  tx: Tx,
  form: Form,
  { model, fields, before }: Pick<FormSave, 'model' | 'fields' | 'before'>,
  json: Record<string, unknown>,
  apart: string[] = [],
): Promise<FormSave> {
  const isTransient = (name: string) =>
    fields.some(({ field, expression }) => expression !== undefined && field.name === name);
  const sent = Object.entries(json).filter(([name]) => !isTransient(name) && !apart.includes(name));
  const given = valuesFromJson(model, Object.fromEntries(sent), tx.tenant);
  const isPiecemeal = form.type === 'INLINE_EDITABLE_DISPLAY' || form.type === 'GANTT';
  return {
    form,
    model,
    fields,
    before,
    ...(await holdToForm(tx, { model, fields, before, given, isPiecemeal, apart })),
  };
}

/** The form's problems are told together with the model's. */
export async function writeSave(tx: Tx, { form, model, before, values, problems }: FormSave): Promise<Row> {
  const found = problems.length > 0 ? problems : undefined;
  if (before) return updateRow(tx, model, before, values, found);
  const row = await createRecord(tx, model, values, found);
  if (await meetsConditions(tx, form, row.id)) return row;
  const message = `These values do not meet the conditions of the form ${quoted(form.name)}, so it would not show the record.`;
  throw new Refusal('invalid', 'outside_conditions', message);
}

export async function readAgain(tx: Tx, model: Model, row: Row): Promise<Row> {
  return (await findRows(tx, model, [row.id]))[0] ?? row;
}
