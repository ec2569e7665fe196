import { Refusal } from '../errors.ts';
import { suggestion } from '../models/spelling.ts';
import { quoted } from '../values/unreadable.ts';
import { parseColumnSpec } from './plan/column-spec.ts';

/** A column is named by its header, with or without marks such as `(*)`. */
export function columnsNamed(header: string[], name: string): number[] {
  const exact = header.flatMap((text, index) => (text === name.trim() ? [index] : []));
  if (exact.length > 0) return exact;
  return header.flatMap((text, index) => (parseColumnSpec(text).path === name.trim() ? [index] : []));
}

export function columnIndex(header: string[], name: string): number {
  const matches = columnsNamed(header, name);
  if (matches.length === 1) return matches[0] ?? 0;
  const why =
    matches.length > 1
      ? `several columns named ${quoted(name)}.`
      : `no column ${quoted(name)}.${suggestion(name, header)}`;
  throw new Refusal('invalid', 'invalid_edit', `The file has ${why}`);
}
