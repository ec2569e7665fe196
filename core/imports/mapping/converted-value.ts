import type { TextFormat } from '../../models/data-types.ts';
import { joinItems } from '../../models/several-values.ts';
import { readJsonScalar } from '../../records/from-json.ts';
import { Unreadable } from '../../values/unreadable.ts';
import type { Column, Lookup } from '../plan/column.ts';
import { type Cell, type LookupValue, namesRoot, ROOT } from '../plan/read-row.ts';

function lookupValue(lookup: Lookup, json: unknown, format: TextFormat): LookupValue | Unreadable {
  return namesRoot(lookup, json) ? ROOT : readJsonScalar(lookup.by, json, format);
}

/** What a converter returned, as a cell. It is JSON, so the file's day order and decimal mark do not apply to it. */
export function convertedValue({ field, lookup }: Column, json: unknown, { timeZone }: TextFormat): Cell | Unreadable {
  if (json === null) return null;
  const format = { timeZone };
  const items = Array.isArray(json) ? json : [json];
  if (field.multiple && !lookup) return joinItems(items.map((item) => readJsonScalar(field, item, format)));
  if (!lookup) return readJsonScalar(field, json, format);
  if (!field.list) return lookupValue(lookup, json, format);
  const values = items.map((item) => lookupValue(lookup, item, format)).filter((value) => value !== null);
  return values.find((value) => value instanceof Unreadable) ?? (values as LookupValue[]);
}
