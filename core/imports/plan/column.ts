import { badFile } from '../../errors.ts';
import { targetOf } from '../../models/catalog.ts';
import type { Catalog, Field, Model } from '../../models/model.ts';
import { looseName, suggestion } from '../../models/spelling.ts';
import { quoted } from '../../values/unreadable.ts';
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
  /** Set where the cell is the path of a file to attach. With a separator, it lists several. */
  attaches?: { separator?: string };
}

/** An exact name wins, then an exact label, then either without regard to case, spaces, `_` and `-`. */
export function matchField(model: Model, text: string): Field | undefined {
  const fields = [...model.fieldsByName.values()];
  const loose = looseName(text);
  const tests = [
    (field: Field) => field.name === text,
    (field: Field) => field.label === text,
    (field: Field) => looseName(field.name) === loose || looseName(field.label) === loose,
  ];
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
    model.fields.map(({ name }) => name),
  );
}

/** The field that a column fills, and how it looks records up. Undefined where the model has no such field. */
export function resolveColumn(
  catalog: Catalog,
  model: Model,
  spec: ColumnSpec,
): Pick<Column, 'field' | 'lookup' | 'attaches'> | undefined {
  if (spec.dynamic) return undefined;
  const { path } = spec;
  const whole = matchField(model, path);
  const dot = path.indexOf('.');
  const field = whole ?? (dot > 0 ? matchField(model, path.slice(0, dot)) : undefined);
  if (!field || (!whole && !field.target)) return undefined;
  if (spec.separator && !field.list)
    throw badFile(`The column ${quoted(path)} is marked as a list, but ${field.name} is none.`);
  if (!field.target) return { field };
  if (whole && field.type === 'FILE') return { field, attaches: { separator: field.list && (spec.separator ?? ',') } };

  const target = targetOf(catalog, field);
  const wanted = path.slice(dot + 1);
  const by = whole ? target.labelField : matchField(target, wanted);
  if (!by || by.secret || by.list) {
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
