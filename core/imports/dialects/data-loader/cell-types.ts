import { Decimal } from 'decimal.js';
import { ID_FIELD } from '../../../models/audit-fields.ts';
import { DATA_TYPES, readText, type TextFormat } from '../../../models/data-types.ts';
import type { Field, Model, Scalar } from '../../../models/model.ts';
import type { Tx } from '../../../records/context.ts';
import { rulesOf } from '../../../validation/rules-of.ts';
import { readLocalDateTime } from '../../../values/dates.ts';
import { quoted, Unreadable } from '../../../values/unreadable.ts';
import type { Column } from '../../plan/column.ts';
import { cellText } from '../../plan/read-row.ts';
import { unguardFormula } from '../../source-row.ts';
import { type Axis, readCoordinate, writeCoordinate } from './coordinates.ts';

/** How the values of one field are written in a Data Loader file. */
export interface CellType {
  name: 'text' | 'enum' | 'json' | 'integer' | 'decimal' | 'boolean' | 'date' | 'datetime' | Axis;
  width?: number;
  read?: Column['read'];
  /** Spellings that may stand for a value, the customary one first. The writer takes the first that reads back. */
  spell(value: NonNullable<Scalar>, timeZone: string): string[];
}

interface Precision {
  digits: number;
  decimals: number;
}

const ID_WIDTH = 15;
/** For a coordinate in a decimal field that sets no limit. */
const COORDINATE_DECIMALS = 10;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;

const asWritten = (value: Scalar) => [String(value)];

function spellNumber(value: NonNullable<Scalar>): string[] {
  const shortest = new Decimal(String(value)).toFixed();
  return [typeof value === 'string' ? value : shortest, shortest, shortest.replace(/^(-?)0\./, '$1.'), String(value)];
}

function keepLeadingSpaces(raw: string): string | undefined {
  const text = unguardFormula(raw);
  return text.trimStart() === text ? undefined : text.trimEnd() || undefined;
}

function dateType(field: Field): CellType {
  const hasTime = field.type !== 'LOCAL_DATE';
  const pattern = hasTime ? 'YYYYMMDDHHMMSS' : 'YYYYMMDD';
  return {
    name: hasTime ? 'datetime' : 'date',
    width: pattern.length,
    read(raw, format) {
      const text = cellText(raw);
      if (ISO_DATE.test(text)) return undefined;
      if (text.length !== pattern.length || !/^\d+$/.test(text))
        return new Unreadable('not_a_date', `${quoted(text)} is not a date in the form ${pattern}.`);
      const day = `${text.slice(0, 4)}-${text.slice(4, 6)}-${text.slice(6, 8)}`;
      const iso = hasTime ? `${day}T${text.slice(8, 10)}:${text.slice(10, 12)}:${text.slice(12)}` : day;
      return readText(field, iso, format);
    },
    spell(value, timeZone) {
      const onClocks = field.type === 'ZONED_DATETIME' ? readLocalDateTime(String(value), { timeZone }) : value;
      return [String(onClocks).replace(/\D/g, ''), String(value)];
    },
  };
}

function coordinateDecimals({ type, scale, precision }: Field, rule: Precision | undefined): number | undefined {
  if (type === 'INTEGER' || type === 'LONG') return 0;
  if (type === 'DOUBLE') return rule?.decimals;
  const kept = scale ?? Math.min(COORDINATE_DECIMALS, precision ? Math.max(precision - 3, 0) : Infinity);
  return Math.min(kept, rule?.decimals ?? Infinity);
}

function coordinateType(field: Field, axis: Axis, precision: Precision | undefined): CellType {
  const decimals = coordinateDecimals(field, precision);
  return {
    name: axis,
    width: axis === 'latitude' ? 9 : 15,
    read(raw: string, { timeZone }: TextFormat) {
      const degrees = readCoordinate(cellText(raw), axis, decimals);
      return degrees instanceof Unreadable ? degrees : readText(field, degrees, { timeZone, decimalSeparator: '.' });
    },
    spell(value) {
      // Text that was stored before the rule was made need not be a number.
      if (!Number.isFinite(Number.parseFloat(String(value)) - Number(value))) return [];
      const degrees = new Decimal(String(value).trim());
      return [writeCoordinate(degrees, axis), degrees.toFixed(), String(value)];
    },
  };
}

function longestOption({ options }: Field): number | undefined {
  return options?.reduce((longest, { value }) => Math.max(longest, [...value].length), 1);
}

/** `field` holds plain values, and is one of `model`'s. */
export async function cellTypeOf(tx: Tx, model: Model, field: Field): Promise<CellType> {
  if (field === ID_FIELD) return { name: 'integer', width: ID_WIDTH, spell: asWritten };
  const rules = (await rulesOf(tx, model)).get(field) ?? [];
  // Custom rules come last, and win.
  const argument = (name: string, key: string) =>
    rules.findLast((each) => each.rule === name && each.arguments[key] !== undefined)?.arguments[key];
  const precision = argument('IsNumber', 'Precision') as Precision | undefined;
  const length = argument('MaxLength', 'MaxAllowed') as number | undefined;
  if (rules.some(({ rule }) => rule === 'IsLatitude')) return coordinateType(field, 'latitude', precision);
  if (rules.some(({ rule }) => rule === 'IsLongitude')) return coordinateType(field, 'longitude', precision);

  const { family } = DATA_TYPES[field.type];
  if (family === 'date') return dateType(field);
  if (family === 'boolean') return { name: 'boolean', width: 1, spell: (value) => [value ? 'T' : 'F'] };
  if (family === 'number') {
    const name = field.type === 'INTEGER' || field.type === 'LONG' ? 'integer' : 'decimal';
    return { name, width: precision?.digits ?? longestOption(field), spell: spellNumber };
  }
  if (field.type === 'JSON_STRING') return { name: 'json', width: length, spell: asWritten };
  if (field.options) return { name: 'enum', width: length ?? longestOption(field), spell: asWritten };
  return { name: 'text', width: length ?? precision?.digits, read: keepLeadingSpaces, spell: asWritten };
}
