import { z } from 'zod';
import { readText } from '../models/data-types.ts';
import type { Field } from '../models/model.ts';
import { keepExactNumbers, numberText } from '../values/exact-json.ts';
import { Unreadable } from '../values/unreadable.ts';
import { BadRule } from './rule.ts';

/** Parses a setting so that its numbers keep every digit. */
export function exactJson(text: unknown) {
  return typeof text === 'string' ? JSON.parse(text, keepExactNumbers) : undefined;
}

function scalarText(json: unknown): string | undefined {
  return typeof json === 'string' || typeof json === 'boolean' ? String(json) : numberText(json);
}

/** An argument that `read` understands, or else "must be" what is `expected`. */
export function argument<T>(expected: string, read: (json: unknown) => T | undefined) {
  return z.unknown().transform((json, context) => {
    const value = read(json);
    if (value !== undefined) return value;
    context.addIssue({ code: 'custom', message: `must be ${expected}` });
    return z.NEVER;
  });
}

/** An argument written as text, or as the JSON number or boolean with that text. */
export function textArgument(expected: string, pattern: RegExp) {
  return argument(expected, (json) => {
    const text = scalarText(json)?.trim();
    return text !== undefined && pattern.test(text) ? text : undefined;
  });
}

/** The items of a JSON array, or of text with commas between them. */
export function itemsOf(json: unknown): string[] | undefined {
  const items = Array.isArray(json)
    ? json.map(scalarText)
    : scalarText(json)
        ?.split(',')
        .map((item) => item.trim());
  return items?.every((item): item is string => Boolean(item)) ? items : undefined;
}

export const nameArgument = textArgument('a name', /./);
export const listArgument = argument('a list of values, such as ["A","B"] or "A,B"', itemsOf);

/** A list's values as the field would store them, so that "1.50" finds 1.5 and an option's label finds the option. */
export function storedTexts(name: string, items: readonly string[], field: Field, timeZone: string): Set<string> {
  return new Set(
    items.map((item) => {
      const value = readText(field, item, { timeZone });
      if (value instanceof Unreadable)
        throw new BadRule(`${name} has a value that ${field.name} cannot hold: ${value.message}`);
      return String(value);
    }),
  );
}
