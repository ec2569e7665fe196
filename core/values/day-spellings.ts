import { type CalendarDay, isRealDay } from './calendar.ts';
import type { Cursor } from './cursor.ts';
import type { DayOrder } from './date-patterns.ts';

export type DayFault = 'unknownSpelling' | 'shortYear' | 'noSuchDay' | 'onlyDayFirst' | 'onlyMonthFirst' | 'swapped';

const MONTH_NAMES = 'january february march april may june july august september october november december'.split(' ');

const MONTHS = new Map<string, number>([
  ...MONTH_NAMES.map((name, index) => [name, index + 1] as const),
  ...MONTH_NAMES.map((name, index) => [name.slice(0, 3), index + 1] as const),
  ['sept', 9],
]);

/** Takes the day that a text starts with. The length of the first number tells the spellings apart. */
export function takeDay(cursor: Cursor, order: DayOrder): CalendarDay | DayFault {
  switch (cursor.digitsAhead()) {
    case 4:
      return takeYearFirst(cursor);
    case 1:
    case 2:
      return takeYearLast(cursor, order);
    // yyyyMMdd, alone or run together with HHmm or HHmmss
    case 8:
    case 12:
    case 14:
      return realDay(cursor.takeNumber(4), cursor.takeNumber(2), cursor.takeNumber(2));
    default:
      return 'unknownSpelling';
  }
}

function takeYearFirst(cursor: Cursor): CalendarDay | DayFault {
  const year = cursor.takeNumber(4);
  const separator = takeSeparator(cursor);
  const month = cursor.takeSmallNumber();
  if (separator === undefined || month === undefined || !cursor.take(separator)) return 'unknownSpelling';
  const day = cursor.takeSmallNumber();
  return day === undefined ? 'unknownSpelling' : realDay(year, month, day);
}

function takeYearLast(cursor: Cursor, order: DayOrder): CalendarDay | DayFault {
  const first = cursor.takeNumber(cursor.digitsAhead());
  const separator = cursor.takeSpaces() ? ' ' : takeSeparator(cursor);
  if (separator === undefined) return 'unknownSpelling';
  const isNamed = separator === ' ' || cursor.digitsAhead() === 0;
  const second = isNamed ? MONTHS.get(cursor.takeWord()) : cursor.takeSmallNumber();
  const isSeparated = separator === ' ' ? cursor.takeSpaces() : cursor.take(separator);
  if (second === undefined || !isSeparated) return 'unknownSpelling';

  const yearDigits = cursor.digitsAhead();
  if (yearDigits !== 4) return yearDigits === 2 ? 'shortYear' : 'unknownSpelling';
  const year = cursor.takeNumber(4);
  if (isNamed) return realDay(year, second, first);

  const isMonthFirst = separator === order.monthFirstWith || (separator === '/' && !order.dayFirst);
  const month = isMonthFirst ? first : second;
  const day = isMonthFirst ? second : first;
  if (isRealDay(year, month, day)) return { year, month, day };
  if (!isRealDay(year, day, month)) return 'noSuchDay';
  if (separator !== '/' && !isMonthFirst) return 'swapped';
  return isMonthFirst ? 'onlyDayFirst' : 'onlyMonthFirst';
}

function takeSeparator(cursor: Cursor): string | undefined {
  if (cursor.take('-')) return '-';
  if (cursor.take('/')) return '/';
  return cursor.take('.') ? '.' : undefined;
}

function realDay(year: number, month: number, day: number): CalendarDay | DayFault {
  return isRealDay(year, month, day) ? { year, month, day } : 'noSuchDay';
}
