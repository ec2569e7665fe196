import { readBoolean } from '../values/booleans.ts';
import { type DateFormat, readDate, readInstant, readLocalDateTime } from '../values/dates.ts';
import {
  canonicalDecimal,
  type NumberFormat,
  readDecimal,
  readDouble,
  readInteger,
  readLong,
} from '../values/numbers.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import { someOf } from '../values/wording.ts';
import type { DataTypeName, Field, Option, Scalar } from './model.ts';
import { joinItems, splitItems } from './several-values.ts';

export type TextFormat = DateFormat & NumberFormat;

interface DataType {
  family: 'text' | 'boolean' | 'number' | 'date' | 'reference';
  /** The PostgreSQL type, without precision. */
  sql: string;
  /** From a person's trimmed, non-empty text. */
  read(text: string, format: TextFormat, field: Field): Scalar | Unreadable;
  /** From PostgreSQL's text. */
  load(text: string, field: Field): Scalar;
}

const asIs = (text: string) => text;

function readJson(text: string): string | Unreadable {
  try {
    JSON.parse(text);
    return text;
  } catch {
    return new Unreadable('invalid_json', `${quoted(text)} is not valid JSON.`);
  }
}

function readId(text: string): number | Unreadable {
  return /^\d{1,15}$/.test(text) ? Number(text) : new Unreadable('invalid_id', `${quoted(text)} is not a record id.`);
}

const REFERENCE: DataType = { family: 'reference', sql: 'bigint', read: readId, load: Number };

export const DATA_TYPES: Record<DataTypeName, DataType> = {
  STRING: { family: 'text', sql: 'text', read: asIs, load: asIs },
  ENUM: { family: 'text', sql: 'text', read: asIs, load: asIs },
  JSON_STRING: { family: 'text', sql: 'text', read: readJson, load: asIs },
  BOOLEAN: { family: 'boolean', sql: 'boolean', read: readBoolean, load: (text) => text === 't' },
  INTEGER: { family: 'number', sql: 'integer', read: readInteger, load: Number },
  LONG: { family: 'number', sql: 'bigint', read: readLong, load: asIs },
  DOUBLE: { family: 'number', sql: 'double precision', read: readDouble, load: Number },
  BIG_DECIMAL: {
    family: 'number',
    sql: 'numeric',
    read: readDecimal,
    load: (text, field) => (field.scale === undefined ? canonicalDecimal(text, undefined) : text),
  },
  LOCAL_DATE: { family: 'date', sql: 'date', read: readDate, load: asIs },
  LOCAL_DATETIME: { family: 'date', sql: 'timestamp', read: readLocalDateTime, load: (text) => text.replace(' ', 'T') },
  ZONED_DATETIME: {
    family: 'date',
    sql: 'timestamptz',
    read: readInstant,
    load: (text) => `${text.slice(0, -'+00'.length).replace(' ', 'T')}Z`,
  },
  FILE: REFERENCE,
  DOMAIN_OBJECT: REFERENCE,
  DOMAIN_OBJECT_LIST: REFERENCE,
};

const WIDEST_NUMERIC = 1000;

export function columnType(field: Field): string {
  if (field.type !== 'BIG_DECIMAL' || field.scale === undefined) return DATA_TYPES[field.type].sql;
  return `numeric(${field.precision ?? WIDEST_NUMERIC}, ${field.scale})`;
}

function matchOption(text: string, options: Option[]): string | Unreadable {
  for (const { value } of options) if (value === text) return value;
  for (const { value, label } of options) if (label === text) return value;
  return matchInAnyCase(text, options);
}

function matchInAnyCase(text: string, options: Option[]): string | Unreadable {
  const lower = text.toLowerCase();
  const alike = options.filter(({ value, label }) => value.toLowerCase() === lower || label.toLowerCase() === lower);
  if (alike.length === 1 && alike[0]) return alike[0].value;
  const choices = someOf((alike.length > 0 ? alike : options).map((option) => option.value));
  return alike.length > 0
    ? new Unreadable('ambiguous_option', `${quoted(text)} could be any of ${choices}. Write it exactly.`)
    : new Unreadable('invalid_option', `${quoted(text)} is not one of ${choices}.`);
}

/** The value that a person's trimmed, non-empty text stands for in this field. */
export function readText(field: Field, written: string, format: TextFormat): Scalar | Unreadable {
  return field.multiple ? readItems(field, written, format) : readItem(field, written, format);
}

function readItems(field: Field, written: string, format: TextFormat): Scalar | Unreadable {
  const items = splitItems(written, field.type === 'JSON_STRING');
  if (items instanceof Unreadable) return items;
  const plain = { timeZone: format.timeZone, decimalSeparator: '.' } as const;
  const values = items.map(({ text, isJsonNumber }) => readItem(field, text, isJsonNumber ? plain : format));
  const value = joinItems(values);
  if (!(value instanceof Unreadable) || written.startsWith('[') || !written.includes(',')) return value;
  return new Unreadable(value.code, `${value.message} Put several values in brackets, as in [a,b].`);
}

/** Like `readText`, but for a `multiple` field it reads one of the values. */
export function readItem(field: Field, written: string, format: TextFormat): Scalar | Unreadable {
  const text = field.respell ? field.respell(written) : written;
  const type = DATA_TYPES[field.type];
  if (!field.options) return type.read(text, format, field);
  const option = matchOption(text, field.options);
  if (type.family === 'text') return option;
  if (typeof option === 'string') return type.read(option, { timeZone: format.timeZone }, field);
  // Another spelling of a number or a date can still be one of the options.
  const value = type.read(text, format, field);
  return isAmongOptions(value, field, format) ? value : option;
}

function isAmongOptions(value: Scalar | Unreadable, field: Field, { timeZone }: TextFormat): boolean {
  const { read } = DATA_TYPES[field.type];
  return (field.options ?? []).some((option) => read(option.value, { timeZone }, field) === value);
}
