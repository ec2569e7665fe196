import { identifier } from '../db/names.ts';
import { type Session, tableIn } from '../db/session.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import { isDynamic, storedSql } from '../models/dynamic-field.ts';
import type { Field } from '../models/model.ts';

/** A field's value in the record that `alias` names, typed as the field is. A `multiple` one is JSON text. Not for a list. */
export function valueSql(field: Field, alias: string): string {
  if (!isDynamic(field)) return `${alias}.${identifier(field.name)}`;
  return `(${storedSql(field, alias, '->>')}::${field.multiple ? 'text' : DATA_TYPES[field.type].sql})`;
}

/** For a list or a `multiple` field, a query with a row for each of its values, in the typed column `item`. */
export function itemsSql(session: Session, field: Field, alias: string): string {
  const { name, list, multiple, type } = field;
  if (isDynamic(field) && (list || multiple)) {
    return `
      select items.text::${DATA_TYPES[type].sql} as item
      from jsonb_array_elements_text(${storedSql(field, alias)}) items(text)`;
  }
  if (!list) throw new Error(`${name} holds one value`);
  return `
    select link.${identifier(list.targetColumn)} as item from ${tableIn(session, list.table)} link
    where link.${identifier(list.ownerColumn)} = ${alias}.id`;
}
