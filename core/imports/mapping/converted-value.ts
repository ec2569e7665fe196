import { DATA_TYPES, type TextFormat } from '../../models/data-types.ts';
import type { Field, Scalar } from '../../models/model.ts';
import { joinItems } from '../../models/several-values.ts';
import { readJsonScalar } from '../../records/from-json.ts';
import { quoted, Unreadable } from '../../values/unreadable.ts';
import type { Column, Lookup } from '../plan/column.ts';
import { type Cell, type LookupValue, namesRoot, ROOT } from '../plan/read-row.ts';

const WITH_POINT = /^-?\d+\.\d+(?:e[+-]\d+)?$/;
const POINT_AS_EITHER = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** Text may come from the cell, with the stated decimal mark, or from a Decimal, which always has a point. */
function scalarOf(field: Field, json: unknown, format: TextFormat): Scalar | Unreadable {
  const { decimalSeparator, ...plain } = format;
  const isNumberText = typeof json === 'string' && DATA_TYPES[field.type].family === 'number';
  if (!isNumberText || decimalSeparator !== ',') return readJsonScalar(field, json, { ...format, fromScript: true });
  if (!POINT_AS_EITHER.test(json.trim())) return readJsonScalar(field, json, WITH_POINT.test(json) ? plain : format);
  return new Unreadable(
    'ambiguous_number',
    `The point in ${quoted(json)} can mark decimals or thousands. Return it with a decimal comma and no point.`,
  );
}

function lookupValue(lookup: Lookup, json: unknown, format: TextFormat): LookupValue | Unreadable {
  return namesRoot(lookup, json) ? ROOT : scalarOf(lookup.by, json, format);
}

/** What a converter returned, as a cell. `format` holds what the options state, and nothing that was detected. */
export function convertedValue({ field, lookup }: Column, json: unknown, format: TextFormat): Cell | Unreadable {
  if (json === null) return null;
  const items = Array.isArray(json) ? json : [json];
  if (field.multiple && !lookup) return joinItems(items.map((item) => scalarOf(field, item, format)));
  if (!lookup) return scalarOf(field, json, format);
  if (!field.list) return lookupValue(lookup, json, format);
  const values = items.map((item) => lookupValue(lookup, item, format)).filter((value) => value !== null);
  return values.find((value) => value instanceof Unreadable) ?? (values as LookupValue[]);
}
