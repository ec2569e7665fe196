import { Refusal } from '../errors.ts';
import { suggestion } from '../models/spelling.ts';
import { quoted } from '../values/unreadable.ts';

export type Replacements = Readonly<Record<string, unknown>>;

/** A placeholder, whose name is the first group, or a doubled dollar sign that keeps the text after it from being one. */
export const PLACEHOLDER = /\$\$\{|\$\{([^{}\n]*)\}/g;

function unknown(name: string, owner: object): Refusal {
  const message = `The placeholder ${quoted(name)} has no value.${suggestion(name.replace(/^.*\./, ''), Object.keys(owner))}`;
  return new Refusal('invalid', 'unknown_placeholder', message);
}

/** By a whole name, or else along a path such as `object.customer.label`. A path through an empty value is empty. */
export function replacementFor(written: string, replacements: Replacements): unknown {
  const name = written.trim();
  let value: unknown = replacements;
  for (const part of Object.hasOwn(replacements, name) ? [name] : name.split('.')) {
    if (value === null || value === undefined) return null;
    if (typeof value !== 'object') throw unknown(name, {});
    if (!Object.hasOwn(value, part)) throw unknown(name, value);
    value = (value as Replacements)[part];
  }
  return value;
}

/** Records are JSON, and plain values in a list are joined with commas. */
export function replacementText(value: unknown): string {
  if (Array.isArray(value) && value.every((item) => typeof item !== 'object')) return value.join(',');
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');
}

/** One pass, so what a value holds is never taken for a placeholder. */
export function fillPlaceholders(template: string, replacements: Replacements): string {
  return template.replace(PLACEHOLDER, (match, name?: string) =>
    name === undefined ? match.slice(1) : replacementText(replacementFor(name, replacements)),
  );
}
