// The rows of a list field, saved in the same transaction as the record that has them.
import { z } from 'zod';
import { type Problem, Refusal } from '../errors.ts';
import { targetOf } from '../models/catalog.ts';
import { idList, idsOf, type Model, type Values } from '../models/model.ts';
import { demand } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { refusalFor } from '../records/refusals.ts';
import { deleteRecord, getRow } from '../records/save.ts';
import { attempt } from '../records/tx.ts';
import { type Form, usualForm } from './find-form.ts';
import type { FormField } from './form-fields.ts';
import { demandConditions, formFor } from './open-form.ts';
import { lockedRecord, readSave, savingFields, writeSave } from './save-record.ts';

const rowSchema = z.looseObject({
  id: z.int().nullish(),
  version: z.int().nullish(),
  '@delete': z.boolean().optional(),
  '@attach': z.boolean().optional(),
});

const rowsSchema = z.strictObject({ rows: z.array(rowSchema).max(1000) });

type GivenRow = z.infer<typeof rowSchema>;

export interface SubTable {
  shown: FormField;
  rows: GivenRow[];
  /** The ids that the list has now. */
  members: Set<number>;
}

export function readSubTable(shown: FormField, json: unknown, before: Values | undefined): SubTable {
  const column = shown.field.name;
  const rows = rowsSchema.safeParse(json).data?.rows;
  const message = `${shown.label} is a sub-table. Send { "rows": [...] } with up to 1,000 rows.`;
  if (!rows) throw refusalFor([{ column, code: 'wrong_type', message }]);
  if (!shown.editable)
    throw refusalFor([{ column, code: 'not_editable', message: `${shown.label} is read-only on this form.` }]);
  return { shown, rows, members: new Set(idsOf(before?.[column])) };
}

/** A form of another type can give a sub-table its columns, and then its rules too. */
async function rowForm(tx: Tx, model: Model, { info }: FormField): Promise<Form> {
  const form = info.displayForm
    ? await formFor(tx, model, info.displayForm, 'SUB_TABLE_LIST')
    : await usualForm(tx, model, { types: ['SUB_TABLE_LIST'] });
  return { ...form, type: 'SUB_TABLE_LIST' };
}

function demandSetting(isOn: boolean, what: string): void {
  if (!isOn) throw new Refusal('invalid', 'not_editable', `This sub-table cannot ${what}.`);
}

/** `link` is the value by which a row refers to its owner. It is empty where the owner holds the list. */
async function saveRow(tx: Tx, { shown, members }: SubTable, form: Form, given: GivenRow, link: Values): Promise<void> {
  const { creatable = true, updatable = true, deletable = true, searchModal = false } = shown.info.subTable ?? {};
  const { id: givenId, version, '@delete': isDeleted, '@attach': isAttached, ...json } = given;
  const [{ model }, id, isOwned] = [form, givenId ?? undefined, Object.keys(link).length > 0];
  const isEdited = Object.keys(json).length > 0;
  const isJoining = id !== undefined && !members.has(id);
  if (id !== undefined) {
    if (!isDeleted && !isEdited && !(isAttached && isJoining)) return;
    if (isJoining && (isDeleted || !isAttached))
      throw new Refusal('conflict', 'stale_version', 'It is no longer in this list. Read the record again.');
    if (isJoining) demandSetting(searchModal, 'take existing records');
  }
  if (isDeleted) {
    demandSetting(deletable, 'lose rows');
    if (id === undefined) return;
    await demandConditions(tx, form, id);
    if (members.delete(id) && isOwned) await deleteRecord(tx, model, id, version ?? undefined);
    return;
  }
  if (id === undefined) demandSetting(creatable, 'have new rows');
  else if (isEdited) demandSetting(updatable, 'be edited');
  else if (!isOwned) return void members.add((await getRow(tx, model, id)).id);
  demand(tx.actor, id === undefined ? 'POST' : 'PUT', model.name);
  const before = await lockedRecord(tx, model, id, given);
  const fields = await savingFields(tx, form, model, before);
  const save = await readSave(tx, form, { model, fields, before }, json, Object.keys(link));
  members.add((await writeSave(tx, { ...save, values: { ...save.values, ...link } })).id);
}

/** Gives the ids that the list then has. It tries every row, so that its author hears of everything. */
export async function saveRows(tx: Tx, table: SubTable, link: Values = {}): Promise<number[]> {
  const { field, label, required } = table.shown;
  const form = await rowForm(tx, targetOf(tx.catalog, field), table.shown);
  const refusals: { position: number; refusal: Refusal }[] = [];
  // A row that goes may make room for one that comes, under a unique key.
  const inOrder = [...table.rows.entries()].sort(
    ([, a], [, b]) => Number(b['@delete'] ?? 0) - Number(a['@delete'] ?? 0),
  );
  for (const [position, row] of inOrder) {
    await attempt(tx, () => saveRow(tx, table, form, row, link)).catch((refusal: unknown) => {
      if (!(refusal instanceof Refusal) || refusal.kind === 'unavailable') throw refusal;
      refusals.push({ position, refusal });
    });
  }
  const problems = refusals
    .sort((a, b) => a.position - b.position)
    .map(({ position, refusal }): Problem => {
      const code = refusal.problems[0]?.code ?? refusal.code;
      return { column: field.name, code, message: `Row ${position + 1}: ${refusal.message}` };
    });
  const [first] = refusals;
  if (first)
    throw new Refusal(
      first.refusal.kind,
      first.refusal.code,
      problems.map(({ message }) => `${label}, ${message.replace('Row', 'row')}`).join(' '),
      problems,
    );
  if (required && table.members.size === 0)
    throw refusalFor([{ column: field.name, code: 'required', message: `${label} needs at least one row.` }]);
  return idList(table.members);
}
