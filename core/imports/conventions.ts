import { badFile } from '../errors.ts';
import type { TextFormat } from '../models/data-types.ts';
import { type DayOrder, dayOrderIn } from '../values/date-patterns.ts';
import type { NumberFormat } from '../values/numerals.ts';
import { quoted } from '../values/unreadable.ts';
import type { ImportOptions } from './options.ts';
import type { Column } from './plan/column.ts';
import type { Plan } from './plan/plan.ts';
import type { FileFormat } from './read/file-format.ts';
import { columnKey, type DateEvidence, type SpellingSurvey } from './read/spelling-survey.ts';

/** How a file's author writes numbers and dates. */
export interface Conventions extends NumberFormat {
  timeZone: string;
  /** By `columnKey`. A column is absent if nothing says or needs its order. */
  dayOrders?: Record<string, DayOrder>;
}

export function formatOf(conventions: Conventions, plan: Plan, column: Column): TextFormat {
  const { timeZone, decimalSeparator, doubtfulMarks, dayOrders } = conventions;
  return { timeZone, decimalSeparator, doubtfulMarks, ...dayOrders?.[columnKey(plan, column)] };
}

interface Settling {
  survey: SpellingSurvey;
  format: FileFormat;
  options: ImportOptions;
  /** Those of the file that this one holds the failed rows of. */
  inherited?: Conventions;
  tenantZone: string;
}

/** An option wins, then what the whole file meant, then what this file's values show. */
export function settleConventions(settling: Settling): { conventions: Conventions; warnings: string[] } {
  const { survey, options, inherited, tenantZone } = settling;
  const warnings: string[] = [];
  const given = options.dateFormat ? dayOrderIn(options.dateFormat) : undefined;
  const dayOrders: Record<string, DayOrder> = {};
  for (const [key, evidence] of survey.dates) {
    const order =
      given?.dayFirst === undefined
        ? (inherited?.dayOrders?.[key] ?? settleOrder(evidence, settling, warnings))
        : given;
    if (order) dayOrders[key] = order;
  }
  const timeZone = options.timeZone ?? inherited?.timeZone ?? tenantZone;
  return { conventions: { timeZone, ...settleMark(settling, warnings), dayOrders }, warnings };
}

const SET_ORDER = 'Set dateFormat to dd/MM/yyyy or MM/dd/yyyy.';

function settleOrder(evidence: DateEvidence, { format }: Settling, warnings: string[]): DayOrder | undefined {
  const { header, dayFirst, monthFirst, either } = evidence;
  const column = `The column ${quoted(header)}`;
  if (dayFirst && monthFirst) {
    throw badFile(`${column} mixes day-first dates (${dayFirst}) with month-first ones (${monthFirst}). ${SET_ORDER}`);
  }
  if (dayFirst || monthFirst) return { dayFirst: dayFirst !== undefined };
  if (!either) return undefined;
  // Semicolons come from countries that write the day first, so month-first would more likely be wrong than right.
  if (format.kind === 'csv' && format.delimiter === ';') {
    throw badFile(`${column} does not show whether the day or the month comes first in ${either}. ${SET_ORDER}`);
  }
  warnings.push(
    `${column} was read month-first, though dates such as ${either} fit both orders. ` +
      'If the day comes first, set dateFormat to dd/MM/yyyy.',
  );
  return { dayFirst: false };
}

function settleMark({ survey, format, options, inherited }: Settling, warnings: string[]): NumberFormat {
  if (options.decimalSeparator) return { decimalSeparator: options.decimalSeparator };
  if (inherited?.decimalSeparator) {
    return { decimalSeparator: inherited.decimalSeparator, doubtfulMarks: inherited.doubtfulMarks };
  }
  const { '.': point, ',': comma } = survey.marks;
  const isPointUsual = format.kind !== 'csv' || format.delimiter === ',';
  if (point.count + comma.count === 0) {
    return { doubtfulMarks: inherited ? inherited.doubtfulMarks : isPointUsual ? undefined : ['.'] };
  }
  const decimalSeparator = point.count > comma.count || (point.count === comma.count && isPointUsual) ? '.' : ',';
  if (point.count > 0 && comma.count > 0) {
    const mixed = `The file has numbers with a decimal point (${point.example}) and with a decimal comma (${comma.example}).`;
    // A workbook's own numbers are spelt with the mark too, and must not fail for the doubt about its text cells.
    if (format.kind === 'xlsx') throw badFile(`${mixed} Mend them, or set decimalSeparator.`);
    warnings.push(
      `${mixed} Only those that clearly use "${decimalSeparator}" were read. Set decimalSeparator to choose.`,
    );
    return { decimalSeparator, doubtfulMarks: ['.', ','] };
  }
  if (!inherited) return { decimalSeparator };
  // A mended row may show a mark, but it must not give the rows beside it a meaning that they did not have.
  const changesPoints = decimalSeparator === ',' || inherited.doubtfulMarks?.includes('.');
  return { decimalSeparator, doubtfulMarks: changesPoints ? ['.', ','] : [','] };
}
