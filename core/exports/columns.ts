import { Refusal } from '../errors.ts';
import type { Selection } from '../filters/query.ts';
import { fieldHint, matchField } from '../imports/plan/column.ts';
import { ID_FIELD } from '../models/audit-fields.ts';
import { targetOf } from '../models/catalog.ts';
import { ATTACHMENT_MODEL, type Field, type Model } from '../models/model.ts';
import { can, denial } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { isKeptElsewhere } from '../records/other-sides.ts';
import { quoted } from '../values/unreadable.ts';
import type { ExportColumn } from './headers.ts';
import { findObstacles } from './obstacles.ts';

function isPlain({ target, secret, multiple }: Field): boolean {
  return !target && !secret && !multiple;
}

/** An attachment's id goes with the record that has it. */
function isReadable({ actor }: Tx, { target }: Field): boolean {
  return !target || target === ATTACHMENT_MODEL || can(actor, 'GET', target);
}

/** A field that names each record of the model, in any tenant. */
function namingField(model: Model): Field | undefined {
  const fields = model.uniqueKeys.flatMap((key) => (key.length === 1 ? key : []));
  const naming = fields.filter((field) => !field.nullable && isPlain(field));
  return naming.includes(model.labelField) ? model.labelField : naming[0];
}

/** The keys that every record has, and that the caller can give in a file. */
function usableKeys(tx: Tx, model: Model): Field[][] {
  const isUsable = (field: Field) => !field.nullable && !field.secret && !field.multiple && isReadable(tx, field);
  return model.uniqueKeys.filter((key) => key.every(isUsable));
}

function ownFields(tx: Tx, model: Model): Field[] {
  return model.fields.filter((field) => !isKeptElsewhere(field) && isReadable(tx, field));
}

function keyFirst(key: Field[], fields: Field[], by: (field: Field) => Field | undefined): ExportColumn[] {
  return [...new Set([...key, ...fields])].map((field) => ({ field, by: by(field), key: key.includes(field) }));
}

function chosenField(tx: Tx, model: Model, name: string): Field {
  const field = matchField(model, name);
  if (!field)
    throw new Refusal(
      'invalid',
      'unknown_field',
      `${model.name} has no field ${quoted(name)}.${fieldHint(model, name)}`,
    );
  if (field.secret)
    throw new Refusal('invalid', 'secret_field', `${field.name} is a secret, which no export holds. Leave it out.`);
  if (!isReadable(tx, field)) throw new Refusal('forbidden', 'forbidden', denial('GET', field.target ?? ''));
  return field;
}

/** The columns that bring the matching records back as they are. With `names`, those fields and the key. */
export async function exportColumns(
  tx: Tx,
  model: Model,
  selection: Selection,
  names: readonly string[] | undefined,
): Promise<ExportColumn[]> {
  const fields = names?.map((name) => chosenField(tx, model, name)) ?? ownFields(tx, model).filter((f) => !f.secret);
  const [key = [ID_FIELD]] = usableKeys(tx, model);
  const preferred = (field: Field) =>
    field.target ? (namingField(targetOf(tx.catalog, field)) ?? ID_FIELD) : undefined;
  const { untrimmed, hidden } = await findObstacles(tx, model, selection, keyFirst(key, fields, preferred));

  const refused = names && fields.find((field) => hidden.has(field));
  if (refused) {
    const message = `Some of these records have a ${refused.name} outside your organizations. Leave that field out, or filter those records out.`;
    throw new Refusal('forbidden', 'forbidden', message);
  }
  const isKeySound = key.every((field) => !hidden.has(field) && (field.target || !untrimmed.has(field)));
  return keyFirst(
    isKeySound ? key : [ID_FIELD],
    fields.filter((field) => !hidden.has(field)),
    (field) => (field.target && untrimmed.has(field) ? ID_FIELD : preferred(field)),
  );
}

/** The columns that a person fills to create records. They know a record by its label sooner than by its id. */
export function templateColumns(tx: Tx, model: Model): ExportColumn[] {
  return keyFirst(usableKeys(tx, model)[0] ?? [], ownFields(tx, model), (field) => {
    if (!field.target) return undefined;
    if (field.target === ATTACHMENT_MODEL) return ID_FIELD;
    const target = targetOf(tx.catalog, field);
    return namingField(target) ?? (isPlain(target.labelField) ? target.labelField : ID_FIELD);
  });
}
