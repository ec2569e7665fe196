import { badFile } from '../../errors.ts';
import { targetOf } from '../../models/catalog.ts';
import type { TextFormat } from '../../models/data-types.ts';
import { DYNAMIC_PREFIX } from '../../models/dynamic-field.ts';
import type { Catalog, Field, Model, Scalar } from '../../models/model.ts';
import { looseName, suggestion } from '../../models/spelling.ts';
import { quoted, type Unreadable } from '../../values/unreadable.ts';
import type { ColumnSpec } from './column-spec.ts';

/** How a reference column finds its records. */
export interface Lookup {
  target: Model;
  by: Field;
  /** Set for a list. */
  separator?: string;
}

/** A column of the file that fills a field. */
export interface Column {
  index: number;
  header: string;
  field: Field;
  key: boolean;
  /** The cell is the path of a file that holds the value. */
  fromFile: boolean;
  lookup?: Lookup;
  /** A dialect's own way to read a cell that is neither blank nor NULL. Undefined leaves it to the usual one. */
  read?(raw: string, format: TextFormat): Scalar | Unreadable | undefined;
  /** The logic that turns the cell's text into its value. */
  converter?: string;
  /** Set where the cell is the path of a file to attach. With a separator, it lists several. */
  attaches?: { separator?: string };
}

/** Bounds the work on a header that is full of dots. */
const LONGEST_PREFIX = 300;

type Test = (field: Field) => boolean;

/** An exact name wins, then an exact label, then either without regard to case, spaces, `_` and `-`. */
function matchStatic(model: Model, text: string): Field | undefined {
  const loose = looseName(text);
  return firstMatch(model, text, [
    (field) => field.name === text,
    (field) => !field.dynamic && field.label === text,
    (field) => !field.dynamic && (looseName(field.name) === loose || looseName(field.label) === loose),
    (field) => field.headerAlias !== undefined && looseName(field.headerAlias) === loose,
  ]);
}

/** The instance's label wins, then the definition's name, with or without its prefix. */
function matchDynamic(model: Model, text: string): Field | undefined {
  const loose = looseName(text);
  const tests: Test[] = [
    (field) => looseName(field.label) === loose,
    (field) => looseName(field.name) === looseName(DYNAMIC_PREFIX + text),
    (field) => looseName(field.name) === loose,
  ];
  return firstMatch(
    model,
    text,
    tests.map((test) => (field) => field.dynamic !== undefined && test(field)),
  );
}

export function matchField(model: Model, text: string): Field | undefined {
  return matchStatic(model, text) ?? matchDynamic(model, text);
}

function firstMatch(model: Model, text: string, tests: Test[]): Field | undefined {
  const fields = [...model.fieldsByName.values()];
  for (const test of tests) {
    const matches = fields.filter(test);
    if (matches.length === 1) return matches[0];
    if (matches.length === 0) continue;
    const names = matches.map(({ name }) => name).join(' or ');
    throw badFile(
      `The column ${quoted(text)} is ambiguous: it could be ${names} of ${model.name}. Use the field's name.`,
    );
  }
  return undefined;
}

export function fieldHint(model: Model, text: string): string {
  return suggestion(
    text,
    model.fields.map(({ name, label, dynamic }) => (dynamic ? label : name)),
    model.fields.map(({ name, label, dynamic }) => (dynamic ? `${label}(#)` : name)),
  );
}

/** The field that a header starts with, and what follows its dot. A label may hold dots of its own. */
export function splitPath(model: Model, { path, dynamic }: ColumnSpec): { field: Field; wanted?: string } | undefined {
  // No label takes the importer's own column away.
  const bare = looseName(path) === 'deleteflag' ? [matchStatic] : [matchStatic, matchDynamic];
  for (const match of dynamic ? [matchDynamic] : bare) {
    const whole = match(model, path);
    if (whole) return { field: whole };
    for (let dot = path.indexOf('.', 1); dot > 0 && dot <= LONGEST_PREFIX; dot = path.indexOf('.', dot + 1)) {
      const field = match(model, path.slice(0, dot));
      if (field?.target) return { field, wanted: path.slice(dot + 1) };
    }
  }
  return undefined;
}

/** The field that a column fills, and how it looks records up. Undefined where the model has no such field. */
export function resolveColumn(
  catalog: Catalog,
  model: Model,
  spec: ColumnSpec,
): Pick<Column, 'field' | 'lookup' | 'attaches'> | undefined {
  const found = splitPath(model, spec);
  if (!found) return undefined;
  const { path } = spec;
  const { field, wanted = path } = found;
  const whole = found.wanted === undefined;
  if (spec.separator && field.multiple)
    throw badFile(
      `The column ${quoted(path)} takes no list mark. Remove it, and write each cell as [a,b] or ["a","b"].`,
    );
  if (spec.separator && !field.list)
    throw badFile(`The column ${quoted(path)} is marked as a list, but ${field.name} is none.`);
  if (!field.target) return { field };
  if (whole && field.type === 'FILE') return { field, attaches: { separator: field.list && (spec.separator ?? ',') } };

  const target = targetOf(catalog, field);
  const by = whole ? target.labelField : matchField(target, wanted);
  if (!by || by.secret || by.list || by.multiple) {
    const hint = by ? '' : fieldHint(target, wanted);
    throw badFile(`The column ${quoted(path)} cannot look ${target.name} up by ${quoted(wanted)}.${hint}`);
  }
  if (by.target) {
    throw badFile(
      `The column ${quoted(path)} would look ${target.name} up by ${by.name}, which is a reference. Use a plain field, as in ${field.name}.id.`,
    );
  }
  return { field, lookup: { target, by, separator: field.list && (spec.separator ?? ',') } };
}
