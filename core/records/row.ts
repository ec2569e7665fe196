import type { TextRow } from '../db/text-query.ts';
import { AUDIT_FIELDS, IMPORTED_FIELD } from '../models/audit-fields.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import type { Field, Model, Scalar, Values } from '../models/model.ts';
import { valueSql } from './field-sql.ts';

/** A stored record. It holds every column; a list is there only when it was asked for. */
export type Row = Values & { id: number; version: number };

export function storedFields(model: Model): Field[] {
  return [...AUDIT_FIELDS, ...(model.readOnly ? [] : [IMPORTED_FIELD]), ...model.columns];
}

export function selectList(fields: readonly Field[], alias: string): string {
  return fields.map((field) => valueSql(field, alias)).join(', ');
}

/** PostgreSQL puts spaces into JSON. */
function respellJson(text: string): string {
  return JSON.stringify(JSON.parse(text));
}

/** Reads the leading cells of a result row as these fields. */
export function rowReader(fields: readonly Field[]): (cells: TextRow) => Row {
  const loaders = fields.map((field) => (field.multiple ? respellJson : DATA_TYPES[field.type].load));
  const template = blankOf(fields);
  const names = fields.map(({ name }) => name);
  // Neighbouring rows share many values, their stamps above all.
  const latest: TextRow = fields.map(() => null);
  return (cells) => {
    for (let index = 0; index < names.length; index++) {
      const text = cells[index] ?? null;
      if (text === latest[index]) continue;
      latest[index] = text;
      template[names[index] as string] = text === null ? null : loaders[index]?.(text, fields[index] as Field);
    }
    return { ...template } as Row;
  };
}

/** One value that is `===` for equal tuples, to key a Map with. */
export function tokenOf(tuple: readonly Scalar[]): Scalar {
  return tuple.length === 1 ? (tuple[0] ?? null) : JSON.stringify(tuple);
}

export function tupleOf(values: Values, fields: readonly Field[]): Scalar[] {
  const tuple = new Array<Scalar>(fields.length);
  for (let at = 0; at < tuple.length; at++) tuple[at] = (values[(fields[at] as Field).name] ?? null) as Scalar;
  return tuple;
}

/**
 * An object with these keys, all null, to copy for each row. V8 turns an object that is given many keys one by one
 * into a hash table, which is several times as slow to copy and to read; a parsed one and its copies stay compact.
 */
export function blankOf(fields: readonly Field[]): Values {
  return JSON.parse(JSON.stringify(Object.fromEntries(fields.map(({ name }) => [name, null]))));
}
