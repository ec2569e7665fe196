import { keepExactNumbers, numberText } from '../values/exact-json.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import type { Scalar } from './model.ts';

/** The value of a `multiple` field that holds these items, each once, or the first fault among them. */
export function joinItems(items: readonly (Scalar | Unreadable)[]): string | null | Unreadable {
  const fault = items.find((item) => item instanceof Unreadable);
  const filled = [...new Set(items)].filter((item) => item !== null);
  return fault ?? (filled.length > 0 ? JSON.stringify(filled) : null);
}

/** One item of a cell. A JSON number is spelt JSON's way, whatever the file's decimal separator is. */
interface Item {
  text: string;
  isJsonNumber?: boolean;
}

function parseArray(text: string): unknown[] | undefined {
  try {
    return JSON.parse(text, keepExactNumbers);
  } catch {
    return undefined;
  }
}

/** A JSON array, `[a,b]`, or a single value. Items that are themselves arrays or objects need `holdsJson`. */
export function splitItems(text: string, holdsJson: boolean): Item[] | Unreadable {
  if (!text.startsWith('[')) return [{ text }];
  const invalid = (why: string) => new Unreadable('invalid_list', `The list ${quoted(text)} ${why}.`);
  if (!text.endsWith(']')) return invalid('lacks its closing bracket');
  const array = parseArray(text);
  if (!array && /^\[\s*"/.test(text)) return invalid('is not valid JSON. Check its quotes and commas');
  const items: Item[] = [];
  for (const item of array ?? text.slice(1, -1).split(',')) {
    if (item === null) continue;
    const digits = numberText(item);
    if (typeof item === 'object' && !digits && !holdsJson) return invalid('holds a list or an object');
    const written = typeof item === 'string' ? item.trim() : (digits ?? JSON.stringify(item));
    if (written.includes('\0') || !written.isWellFormed()) return invalid('holds a NUL or half of a surrogate pair');
    if (written !== '') items.push({ text: written, isJsonNumber: digits !== undefined });
  }
  return items;
}
