import { identifier } from '../db/names.ts';
import { type Session, tableIn } from '../db/session.ts';
import type { Field } from '../models/model.ts';

/** A field's value in the record that `alias` names, typed as the field is. Not for a list. */
export function valueSql(field: Field, alias: string): string {
  return `${alias}.${identifier(field.name)}`;
}

/** For a list or a `multiple` field, a query with a row for each of its values, in the typed column `item`. */
export function itemsSql(session: Session, { name, list }: Field, alias: string): string {
  if (!list) throw new Error(`${name} holds one value`);
  return `
    select link.${identifier(list.targetColumn)} as item from ${tableIn(session, list.table)} link
    where link.${identifier(list.ownerColumn)} = ${alias}.id`;
}
