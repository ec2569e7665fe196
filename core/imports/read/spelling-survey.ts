import { DATA_TYPES } from '../../models/data-types.ts';
import { splitItems } from '../../models/several-values.ts';
import { dayOrderShownBy, decimalMarkShownBy, type OrderShown } from '../../values/evidence.ts';
import type { DecimalMark } from '../../values/numerals.ts';
import { quoted, Unreadable } from '../../values/unreadable.ts';
import type { Column } from '../plan/column.ts';
import type { Plan } from '../plan/plan.ts';
import { cellText, readPaths } from '../plan/read-row.ts';
import type { RowContent } from '../source-row.ts';

type Row = RowContent & { line: number };

/** A value and its line, as a message shows them. */
type Example = string;

export interface DateEvidence extends Partial<Record<OrderShown, Example>> {
  header: string;
}

export interface MarkEvidence {
  count: number;
  example?: Example;
}

/** The same in a `failed.csv`, wherever its columns are moved. */
export function columnKey({ model }: Plan, { field }: Column): string {
  return `${model.name}.${field.name}`;
}

interface Watched {
  column: Column;
  /** Absent for a column of numbers. */
  dates?: DateEvidence;
}

/** Gathers what a file's values show of how its author writes numbers and dates. */
export class SpellingSurvey {
  readonly marks: Record<DecimalMark, MarkEvidence> = { '.': { count: 0 }, ',': { count: 0 } };
  readonly dates = new Map<string, DateEvidence>();
  readonly #watched = new Map<Plan, Watched[]>();

  constructor(plans: readonly Plan[]) {
    for (const plan of plans)
      this.#watched.set(
        plan,
        plan.columns.flatMap((column) => this.#watch(plan, column)),
      );
  }

  #watch(plan: Plan, column: Column): Watched[] {
    const field = column.lookup?.by ?? column.field;
    const { family } = DATA_TYPES[field.type];
    // Options are spelt by the model's author, and not by the file's.
    if (column.converter || column.fromFile || field.options) return [];
    if (family !== 'date') return family === 'number' ? [{ column }] : [];
    const dates = this.dates.get(columnKey(plan, column)) ?? { header: column.header };
    this.dates.set(columnKey(plan, column), dates);
    return [{ column, dates }];
  }

  add(plan: Plan, row: Row): void {
    if (isShifted(plan, row)) return;
    for (const watched of this.#watched.get(plan) ?? []) {
      const { column, dates } = watched;
      const raw = row.cells[column.index];
      if (!raw || !(dates ? raw.includes('/') : raw.includes('.') || raw.includes(','))) continue;
      if (row.numbers?.includes(column.index) || column.read?.(raw, { timeZone: 'UTC' }) !== undefined) continue;
      const text = cellText(raw);
      if (!column.lookup?.separator && !column.field.multiple) this.#note(watched, text, row);
      else for (const item of itemsOf(column, text)) this.#note(watched, item, row);
    }
  }

  #note({ dates }: Watched, text: string, { line }: Row): void {
    if (dates) {
      const order = dayOrderShownBy(text);
      if (order) dates[order] ??= `${quoted(text)} on line ${line}`;
      return;
    }
    const mark = decimalMarkShownBy(text);
    if (!mark) return;
    this.marks[mark].count++;
    this.marks[mark].example ??= `${quoted(text)} on line ${line}`;
  }
}

/** The cells of a malformed row may stand under the wrong headers. */
function isShifted({ header }: Plan, { cells, fault }: Row): boolean {
  return (
    fault !== undefined || (cells.length > header.length && cells.slice(header.length).some((cell) => cell.trim()))
  );
}

function itemsOf({ lookup }: Column, text: string): string[] {
  const items = lookup ? readPaths(text, lookup.separator) : splitItems(text, false);
  if (items instanceof Unreadable) return [];
  return items.flatMap((item) => (typeof item === 'string' ? item : item.isJsonNumber ? [] : item.text));
}
