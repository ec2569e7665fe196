import { z } from 'zod';
import type { Problem } from '../errors.ts';
import { type DataTypeName, type Field, type Model, sameValue, type Value } from '../models/model.ts';
import type { Change, Write } from '../records/change.ts';
import type { Tx } from '../records/context.ts';
import type { Defaults } from '../records/defaults.ts';
import { keepExactNumbers, numberText } from '../values/exact-json.ts';
import { quoted } from '../values/unreadable.ts';

/** A rule that cannot work as it is written. The message is a sentence for its author. */
export class BadRule extends Error {}

/** Whether each code is obsolete. */
export type CodeTable = ReadonlyMap<string, boolean>;

/** Where a rule applies. Without a model or code tables, the names that they would resolve are left for later. */
export interface Place {
  field: Field;
  timeZone: string;
  model?: Model;
  codeTables?: ReadonlyMap<string, CodeTable>;
}

/** A record on its way in. */
export interface Subject {
  change: Exclude<Change, { kind: 'delete' }>;
  write: Exclude<Write, { kind: 'delete' }>;
  tx: Tx;
  defaults: Defaults;
}

export type Check = ((subject: Subject) => Problem | undefined) & { isLocal?: true };

/** Marks a check that judges only its field's new value, and only when that changes. */
export function local(check: Check): Check {
  return Object.assign(check, { isLocal: true as const });
}

export interface Rule<Arguments = Record<string, unknown>> {
  schema: z.ZodType<Arguments> & { shape: object };
  /** The types whose values it judges. Absent for a rule that never looks into a value, which fits every field. */
  fits?: readonly DataTypeName[];
  /** A field has at most one in each set. */
  single?: boolean;
  /** Throws a BadRule. */
  compile(given: Arguments, place: Place): Check;
}

/** Ties an entry's `compile` to its schema. */
export function rule<Arguments extends Record<string, unknown>>(entry: Rule<Arguments>): Rule {
  return entry;
}

export const NO_ARGUMENTS = z.strictObject({});
export const TEXT: readonly DataTypeName[] = ['STRING', 'ENUM'];
export const NUMBERS: readonly DataTypeName[] = ['INTEGER', 'LONG', 'DOUBLE', 'BIG_DECIMAL'];

export function isTouched({ before, after }: Subject['change'], { name }: Field): boolean {
  return !before || !sameValue(before[name], after[name]);
}

function isAbsent(value: Value | undefined): boolean {
  return value === null || value === undefined || value === '';
}

/** The values of a field as text: none, one, or those of a `multiple` field. */
function textsOf(field: Field, value: Value | undefined): string[] {
  if (isAbsent(value)) return [];
  if (!field.multiple || typeof value !== 'string') return [String(value)];
  const items: unknown[] = JSON.parse(value, keepExactNumbers);
  return items
    .filter((item) => item !== null && item !== '')
    .map((item) => numberText(item) ?? (typeof item === 'string' ? item : JSON.stringify(item)));
}

export function isEmpty(field: Field, value: Value | undefined): boolean {
  if (!field.multiple) return String(value ?? '').trim() === '';
  return textsOf(field, value).every((text) => text.trim() === '');
}

/** Checks each new value of a field. `judge` ends the sentence that starts with the field and the value. */
export function eachValue(field: Field, code: string, judge: (text: string, tx: Tx) => string | undefined): Check {
  function problemWith(text: string, tx: Tx): Problem | undefined {
    const fault = judge(text, tx);
    return fault ? { column: field.name, code, message: `${field.label} ${quoted(text)} ${fault}.` } : undefined;
  }
  return local(({ change, tx }) => {
    const value = change.after[field.name];
    if (isAbsent(value) || !isTouched(change, field)) return undefined;
    if (!field.multiple) return problemWith(String(value), tx);
    for (const text of textsOf(field, value)) {
      const problem = problemWith(text, tx);
      if (problem) return problem;
    }
    return undefined;
  });
}
