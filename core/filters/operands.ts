import { DATA_TYPES } from '../models/data-types.ts';
import type { Field, Scalar } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import type { Actor } from '../records/actor.ts';
import { readJsonScalar } from '../records/from-json.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import type { Test } from './match-modes.ts';
import type { Path } from './paths.ts';
import { PLACEHOLDERS, placeholderName, placeholderValues } from './placeholders.ts';
import { badSearch } from './refusals.ts';

/** What a test compares with, and its PostgreSQL type. */
export interface Operands {
  values: Scalar[];
  type: string;
}

/** A search may name values that the field could not store: `> 1.5` is a fair question to ask of whole numbers. */
function readerFor(field: Field, { takes }: Test): Field {
  const unlimited = { ...field, precision: undefined, scale: undefined };
  if (takes === 'fragment') return { ...field, type: 'STRING', options: undefined, respell: undefined };
  if (takes !== 'bound') return unlimited;
  const isWhole = field.type === 'INTEGER' || field.type === 'LONG';
  return { ...unlimited, options: undefined, type: isWhole ? 'BIG_DECIMAL' : field.type };
}

function badValue({ text }: Path, code: string, complaint: string) {
  return badSearch(text, code, `In the condition on ${quoted(text)}: ${complaint}`);
}

function expand(actor: Actor, path: Path, test: Test, name: string): string[] {
  const placeholder = PLACEHOLDERS.get(name);
  if (!placeholder) {
    const hint = suggestion(name, [...PLACEHOLDERS.keys()]);
    throw badValue(path, 'unknown_placeholder', `there is no placeholder ${quoted(name)}.${hint}`);
  }
  if (placeholder.kind === 'names' && test.takes !== 'values') {
    throw badValue(path, 'wrong_type', `${name} is a list. Match it with isOneOf or isNotAnyOf.`);
  }
  const values = placeholderValues(placeholder, path.field, actor);
  if (values) return values;
  const wanted =
    placeholder.kind === 'moment' ? 'a date field' : `a text field or a reference to ${placeholder.identity.model}`;
  throw badValue(
    path,
    'wrong_type',
    `${name} needs ${wanted}, and this one is ${path.field.target ? `a reference to ${path.field.target}` : path.field.type}.`,
  );
}

/** Forms send `true` or an empty value with such a mode. Any other, above all `false`, would be ignored unnoticed. */
export function refuseOperand(path: Path, given: unknown): void {
  if (given === undefined || given === null || given === '' || given === true) return;
  const opposites = 'The opposite of isEmpty is isNotEmpty, and that of hasRelated is hasNoRelated.';
  throw badValue(path, 'unexpected_value', `this match mode takes no value, so leave it out. ${opposites}`);
}

export function readOperands(actor: Actor, path: Path, test: Test, given: unknown): Operands {
  if (given === undefined) throw badValue(path, 'value_required', 'give a value to compare with.');
  if (Array.isArray(given) && test.takes !== 'values') {
    throw badValue(path, 'wrong_type', 'only isOneOf and isNotAnyOf take a list of values.');
  }
  const reader = readerFor(path.field, test);
  const values = [given].flat().flatMap((json): Scalar[] => {
    const name = placeholderName(json);
    if (name) return expand(actor, path, test, name);
    const value = readJsonScalar(reader, json, actor.tenant);
    if (value instanceof Unreadable) throw badValue(path, value.code, value.message);
    if (value === null && test.takes === 'bound') throw badValue(path, 'value_required', 'the value is empty.');
    if (json === null && test.takes === 'fragment') {
      throw badValue(path, 'value_required', 'give a text to look for. To find empty fields, use isEmpty.');
    }
    return [value];
  });
  const { pattern } = test;
  return {
    values: pattern ? values.map((text) => pattern(String(text ?? '').replace(/[\\%_]/g, '\\$&'))) : values,
    type: DATA_TYPES[reader.type].sql,
  };
}
