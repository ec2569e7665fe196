import { ID_FIELD } from '../../../models/audit-fields.ts';
import { targetOf } from '../../../models/catalog.ts';
import type { Field, Model } from '../../../models/model.ts';
import { holdsMany } from '../../../models/model.ts';
import { demand } from '../../../records/actor.ts';
import type { Tx } from '../../../records/context.ts';
import { isKeptElsewhere } from '../../../records/other-sides.ts';
import { type CellType, cellTypeOf } from './cell-types.ts';

export const MARKER = 'AASHTOWareProjectDataLoader';
export const RECORD_ID_WIDTH = 30;

/** A field's place in a record. */
export interface Slot {
  field: Field;
  /** As a header row has it. */
  name: string;
  /** For a reference, the field of the target that the cell holds. */
  by?: Field;
  type: CellType;
  key: boolean;
}

/** Without a unique key, only its id can say which record a line is for. */
export function keyOf(model: Model): Field[] {
  return model.uniqueKeys[0] ?? [ID_FIELD];
}

function namingField({ labelField, uniqueKeys }: Model): Field {
  const isPlain = ({ target, secret, multiple }: Field) => !target && !secret && !multiple;
  const unique = uniqueKeys.flatMap((key) => (key.length === 1 ? key : []));
  return [...unique.filter((field) => field === labelField), ...unique, labelField].find(isPlain) ?? ID_FIELD;
}

async function slotOf(tx: Tx, model: Model, field: Field): Promise<Slot> {
  const key = keyOf(model).includes(field);
  if (!field.target) return { field, name: field.name, type: await cellTypeOf(tx, model, field), key };
  demand(tx.actor, 'GET', field.target);
  const target = targetOf(tx.catalog, field);
  const by = namingField(target);
  return { field, name: `${field.name}.${by.name}`, by, type: await cellTypeOf(tx, target, by), key };
}

/** The fields of a record, in order. An id comes last, where a line for a new record can leave it out. */
export async function slotsOf(tx: Tx, model: Model, form: 'csv' | 'fixed'): Promise<Slot[]> {
  const fields = model.fields.filter(
    (field) =>
      !field.secret && field.type !== 'FILE' && !isKeptElsewhere(field) && (form === 'csv' || !holdsMany(field)),
  );
  if (keyOf(model).includes(ID_FIELD)) fields.push(ID_FIELD);
  const slots: Slot[] = [];
  for (const field of fields) slots.push(await slotOf(tx, model, field));
  return slots;
}

/** Why a model can have no fixed-width records, if it cannot. */
export function fixedWidthFault(model: Model, slots: Slot[]): string | undefined {
  if (model.name.length > RECORD_ID_WIDTH)
    return `The name ${model.name} is longer than the ${RECORD_ID_WIDTH} characters of a record id. Use the CSV form.`;
  const lacking = slots
    .filter(({ type }) => type.width === undefined)
    .map(({ field, by, type }) => {
      const rule = type.name === 'integer' || type.name === 'decimal' ? 'IsNumber with a Precision' : 'MaxLength';
      return `${field.name} (${rule}${by ? ` on ${field.target}.${by.name}` : ''})`;
    });
  if (lacking.length === 0) return undefined;
  return `${model.name} has no fixed-width layout, because these fields lack the rule that gives a width: ${lacking.join(', ')}. Add the rules, or use the CSV form.`;
}
