import type { Problem } from '../errors.ts';
import { AUDIT_FIELDS } from '../models/audit-fields.ts';
import { DATA_TYPES, readItem, type TextFormat } from '../models/data-types.ts';
import { type Field, idList, type Model, type Scalar, type Value, type Values } from '../models/model.ts';
import { joinItems } from '../models/several-values.ts';
import { suggestion } from '../models/spelling.ts';
import { numberText } from '../values/exact-json.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import { refusalFor } from './refusals.ts';

function wrongType(field: Field): Unreadable {
  const expected = field.list
    ? 'a list of ids'
    : field.target
      ? 'an id, or an object with one'
      : field.multiple
        ? `a list of ${field.type} values`
        : `a ${field.type} value`;
  return new Unreadable('wrong_type', `${field.label} must be ${expected}.`);
}

function textOf(field: Field, json: unknown): string | undefined {
  if (typeof json === 'string') return json;
  if (field.type === 'JSON_STRING') return JSON.stringify(json);
  const { family } = DATA_TYPES[field.type];
  if (typeof json === 'boolean') return family === 'boolean' || family === 'text' ? String(json) : undefined;
  if (family === 'reference' && json && typeof json === 'object' && 'id' in json) return textOf(field, json.id);
  return numberText(json);
}

const SLASH_DATE = /^(0?[1-9]|1[0-2])\/(0?[1-9]|1[0-2])\/\d{4}/;

function fitsBothOrders(text: string): boolean {
  const [, first, second] = SLASH_DATE.exec(text) ?? [];
  return first !== undefined && Number(first) !== Number(second);
}

/** The readers' advice names import options, which JSON does not have. */
const JSON_ADVICE: [RegExp, string][] = [
  [/, but the \w+ is read first\. Set dateFormat to \S+$/, '. Write it as yyyy-MM-dd.'],
  [/, or (?:set dateFormat|change decimalSeparator)\.$/, '.'],
  [/Set decimalSeparator to "\." or "," [a-z ]+\.$/, 'Write it like 1234.5.'],
  [/and set decimalSeparator to "\." or "," [a-z ]+\.$/, 'and write it like 1234.5.'],
];

function readJsonText(field: Field, text: string, format: TextFormat): Scalar | Unreadable {
  const value = readItem(field, text, format);
  if (value instanceof Unreadable) {
    const message = JSON_ADVICE.reduce((said, [advice, instead]) => said.replace(advice, instead), value.message);
    return new Unreadable(value.code, message);
  }
  const isOrderOpen = DATA_TYPES[field.type].family === 'date' && format.dayFirst === undefined;
  if (isOrderOpen && fitsBothOrders(field.respell?.(text) ?? text))
    return new Unreadable('date_order', `${quoted(text)} can be day-first or month-first. Write it as yyyy-MM-dd.`);
  return value;
}

/** A request's numbers keep their digits. A script's are floats, which may have lost some already. */
type JsonFormat = TextFormat & { fromScript?: boolean };

function mayBeRounded({ type }: Field, json: unknown): boolean {
  return (type === 'LONG' || type === 'BIG_DECIMAL') && Number.isInteger(json) && !Number.isSafeInteger(json);
}

/** One value, also of a field that holds several. */
export function readJsonScalar(field: Field, json: unknown, format: JsonFormat): Scalar | Unreadable {
  if (json === null) return null;
  if (format.fromScript && mayBeRounded(field, json)) {
    const message = `${json} is too large for a JavaScript number to hold exactly. Use text, a BigInt or a Decimal.`;
    return new Unreadable('rounded_number', message);
  }
  const written = textOf(field, json);
  if (written === undefined) return wrongType(field);
  if (written.includes('\0') || !written.isWellFormed()) {
    return new Unreadable(
      'invalid_text',
      `${field.label} holds a NUL or half of a surrogate pair, which cannot be stored.`,
    );
  }
  // A file's lists are trimmed item by item, so an item with padding would not survive an export and import.
  const text = field.type === 'STRING' && !field.options && !field.multiple ? written : written.trim();
  return text === '' ? null : readJsonText(field, text, format);
}

export function readJsonValue(field: Field, json: unknown, format: JsonFormat): Value | Unreadable {
  if (!(field.list || field.multiple) || json === null) return readJsonScalar(field, json, format);
  if (!Array.isArray(json)) return wrongType(field);
  const items = json.map((item) => readJsonScalar(field, item, format));
  if (field.multiple) return joinItems(items);
  return items.every((id) => typeof id === 'number') ? idList(items) : wrongType(field);
}

/** A record's JSON as values. Audit fields and `@` keys are passed over, so a record that was read can be sent back. */
export function valuesFromJson(model: Model, json: Record<string, unknown>, format: JsonFormat): Values {
  const values: Values = {};
  const problems: Problem[] = [];
  for (const name of Object.keys(json)) {
    const given = json[name];
    const field = model.fieldsByName.get(name);
    if (given === undefined || name.startsWith('@') || (field && AUDIT_FIELDS.includes(field))) continue;
    const value = field ? readJsonValue(field, given, format) : unknownField(model, name);
    if (value instanceof Unreadable) problems.push({ column: name, code: value.code, message: value.message });
    else values[name] = value;
  }
  if (problems.length > 0) throw refusalFor(problems);
  return values;
}

function unknownField(model: Model, name: string): Unreadable {
  const hint = suggestion(
    name,
    model.fields.map((field) => field.name),
  );
  return new Unreadable('unknown_field', `${model.name} has no field ${quoted(name)}.${hint}`);
}
