import type { Field, Model } from '../../../models/model.ts';
import { looseName } from '../../../models/spelling.ts';
import { parseColumnSpec } from '../../plan/column-spec.ts';
import { REPORT_COLUMNS } from '../../plan/plan.ts';
import { keyOf } from './layout.ts';

/** What other Data Loader programs call two of the audit fields. */
export const AUDIT_ALIASES = new Map([
  ['createddate', 'dateCreated'],
  ['lastupdateddate', 'lastUpdated'],
]);

const LONGEST_NAME = 300;

/** Tells a model's CSV header rows from its records, by the cells after the record id. */
export type HeaderTest = (cells: string[], isModelsFirstLine: boolean) => boolean;

/**
 * A header with a slip in it must count as one, so that the file is refused and the row is not stored. That is
 * likeliest on a model's first line; further down it takes more names to make a header of a line.
 */
export function headerTest(model: Model, mapped: string[] = []): HeaderTest {
  const meanings = new Map<string, Field | string>(AUDIT_ALIASES);
  for (const name of ['DELETE_FLAG', ...mapped]) meanings.set(looseName(name), name);
  for (const field of model.fieldsByName.values()) meanings.set(looseName(field.label), field);
  for (const field of model.fieldsByName.values()) meanings.set(looseName(field.name), field);
  const meaningOf = (cell: string) => {
    if (cell.length > LONGEST_NAME) return undefined;
    const loose = looseName(cell.endsWith(')') || cell.endsWith(']') ? parseColumnSpec(cell).path : cell);
    const whole = meanings.get(loose);
    if (whole || !loose.includes('.')) return whole;
    const start = meanings.get(loose.slice(0, loose.indexOf('.')));
    return typeof start === 'object' && start.target ? start : undefined;
  };
  const key = keyOf(model);

  return (cells, isModelsFirstLine) => {
    const filled = cells.map((cell) => cell.trim()).filter(Boolean);
    if (REPORT_COLUMNS.every((name) => filled.includes(name))) return true;
    const named = new Set<Field | string>();
    let others = 0;
    for (const cell of filled) {
      const meaning = meaningOf(cell);
      if (meaning) named.add(meaning);
      else if (++others * 2 >= filled.length && !isModelsFirstLine) return false;
    }
    const namesKey = key.every((field) => named.has(field));
    if (!isModelsFirstLine) return named.size > 1 && (others === 0 || namesKey);
    if (named.size === 0) return false;
    const isMostlyNames = others * 2 <= filled.length && (named.size > 1 || model.uniqueKeys.length === 0);
    return others === 0 || namesKey || isMostlyNames;
  };
}

/** Whether the cells of a fixed-width line are the fields' names, each cut to its width. */
export function isFixedHeader(cells: string[], header: string[], widths: number[]): boolean {
  return header.every((name, index) => {
    const cell = cells[index]?.trim().toLowerCase();
    const fitted = (text = '') => text.slice(0, widths[index]).toLowerCase();
    return cell === fitted(name) || cell === fitted(name.split('.')[0]);
  });
}
