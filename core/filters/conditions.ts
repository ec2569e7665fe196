import { z } from 'zod';
import type { Model } from '../models/model.ts';
import { numberText } from '../values/exact-json.ts';
import { quoted } from '../values/unreadable.ts';
import { badSearch } from './refusals.ts';

/** The outer shape only. The rest depends on the model, and is checked with it. */
export const conditionsSchema = z.union(
  [z.record(z.string(), z.unknown()), z.array(z.unknown())],
  'Expected conditions: an object keyed by field, or an array',
);

export interface Condition {
  columnKey: string;
  matchMode: string;
  value: unknown;
}

type JsonObject = Record<string, unknown>;

function isObject(json: unknown): json is JsonObject {
  return typeof json === 'object' && json !== null && !Array.isArray(json) && numberText(json) === undefined;
}

/** Any other object is a value, such as the `{ id }` of a reference. */
function isSpelledOut(json: unknown): json is JsonObject {
  return isObject(json) && ('matchMode' in json || 'columnKey' in json || 'value' in json);
}

function spelledOut(key: unknown, { columnKey = key, matchMode, value, ...others }: JsonObject): Condition {
  if (typeof columnKey !== 'string') throw badSearch(null, 'invalid_condition', 'A columnKey must name a field.');
  if (typeof matchMode === 'string') return { columnKey, matchMode, value };
  // Beside an unknown key, a missing mode is more likely misspelt than left out.
  if (matchMode === undefined && Object.keys(others).length === 0) return equality(columnKey, value);
  throw badSearch(columnKey, 'invalid_condition', `The condition on ${quoted(columnKey)} needs a matchMode.`);
}

function equality(columnKey: string, value: unknown): Condition {
  return { columnKey, matchMode: Array.isArray(value) ? 'isOneOf' : '=', value };
}

function keyed([key, json]: [string, unknown]): Condition[] {
  const entries = [json].flat();
  if (entries.length === 0 || !entries.every(isSpelledOut)) return [equality(key, json)];
  return entries.map((entry) => spelledOut(key, entry));
}

/** A model may have a field that is itself named `conditions`. */
function unwrapped(model: Model, json: unknown): unknown {
  if (!isObject(json) || Object.keys(json).join() !== 'conditions') return json;
  const inner = json.conditions;
  return !model.fieldsByName.has('conditions') || (isObject(inner) && !isSpelledOut(inner)) ? inner : json;
}

/** Every accepted form as one list, which is itself an accepted form. A record must meet all of it. */
export function listConditions(model: Model, json: unknown): Condition[] {
  return [unwrapped(model, json) ?? []].flat().flatMap((entry) => {
    if (isObject(entry)) return 'columnKey' in entry ? spelledOut(null, entry) : Object.entries(entry).flatMap(keyed);
    const example = '{ "status": { "matchMode": "=", "value": "OPEN" } }';
    throw badSearch(null, 'invalid_condition', `Write conditions as an object like ${example}, or an array of those.`);
  });
}
