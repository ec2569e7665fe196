// Most cells have nothing special about them, and asking their column about every special case costs more than reading them.
import { DATA_TYPES, readItem, type TextFormat } from '../../models/data-types.ts';
import type { Scalar } from '../../models/model.ts';
import { isVisibleAscii } from '../../values/characters.ts';
import type { Unreadable } from '../../values/unreadable.ts';
import type { Column } from './column.ts';

/** Nothing for a column whose cells all need the full reading. */
export type PlainReader = ((text: string) => Scalar | Unreadable) | undefined;

/** The first characters of a formula's guard, an unread cell and `$ROOT_ORG$`, and the sign of a rounded number's exponent. */
const [APOSTROPHE, HASH, DOLLAR, PLUS] = [39, 35, 36, 43];

export function plainReader(column: Column, format: TextFormat): PlainReader {
  const { lookup, read, converter, attaches, fromFile } = column;
  const field = lookup?.by ?? column.field;
  if (read || converter || attaches || fromFile || lookup?.separator || field.multiple) return undefined;
  const type = DATA_TYPES[field.type];
  return field.respell || field.options
    ? (text) => readItem(field, text, format)
    : (text) => type.read(text, format, field);
}

/** The cell's value, unless there may be more to it or to say about it. */
export function readPlain(reader: PlainReader, text: string | undefined): Scalar | undefined {
  if (!reader || typeof text !== 'string' || text.length === 0 || text === 'NULL') return undefined;
  const [first, last] = [text.charCodeAt(0), text.charCodeAt(text.length - 1)];
  if (!isVisibleAscii(first) || !isVisibleAscii(last)) return undefined;
  if (first === APOSTROPHE || first === HASH || first === DOLLAR) return undefined;
  if (text.length > 4 && text.charCodeAt(text.length - 3) === PLUS) return undefined;
  const value = reader(text);
  return typeof value === 'object' ? undefined : value;
}
