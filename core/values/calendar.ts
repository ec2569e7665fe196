// Arithmetic on the Gregorian calendar, extended backwards as in PostgreSQL. `Date` is slower,
// rolls 30 February over into March, and takes the years 1 to 99 for 1901 to 1999.

export const SECONDS_PER_DAY = 86_400;

export interface CalendarDay {
  year: number;
  month: number;
  day: number;
}

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_162;
const TWO_DIGITS = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));

export function isRealDay(year: number, month: number, day: number): boolean {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1) return false;
  return day <= daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);
}

/** Days since 1 January 1970. */
export function toEpochDay({ year, month, day }: CalendarDay): number {
  return firstDayOf(year) + daysBeforeMonth(year, month) + day - 1;
}

export function fromEpochDay(epochDay: number): CalendarDay {
  // The mean length of a year is off by at most one, so start above and step down.
  let year = 1971 + Math.floor(epochDay / 365.2425);
  while (firstDayOf(year) > epochDay) year--;
  const dayOfYear = epochDay - firstDayOf(year);
  let month = Math.floor(dayOfYear / 31) + 1;
  if (daysBeforeMonth(year, month + 1) <= dayOfYear) month++;
  return { year, month, day: dayOfYear - daysBeforeMonth(year, month) + 1 };
}

export function writeDay({ year, month, day }: CalendarDay): string {
  return `${year < 1000 ? String(year).padStart(4, '0') : year}-${TWO_DIGITS[month]}-${TWO_DIGITS[day]}`;
}

export function writeTime(secondOfDay: number, fraction: string): string {
  const hour = Math.floor(secondOfDay / 3600);
  const minute = Math.floor(secondOfDay / 60) % 60;
  const time = `${TWO_DIGITS[hour]}:${TWO_DIGITS[minute]}:${TWO_DIGITS[secondOfDay % 60]}`;
  return fraction === '' ? time : `${time}.${fraction}`;
}

function firstDayOf(year: number): number {
  const past = year - 1;
  return past * 365 + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400) - DAYS_BEFORE_1970;
}

function daysBeforeMonth(year: number, month: number): number {
  const followsLeapDay = month > 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return (DAYS_BEFORE_MONTH[month - 1] ?? 0) + (followsLeapDay ? 1 : 0);
}
