import {
  type CalendarDay,
  fromEpochDay,
  isRealDay,
  SECONDS_PER_DAY,
  toEpochDay,
  writeDay,
  writeTime,
} from './calendar.ts';
import { numberAt } from './characters.ts';
import { Cursor } from './cursor.ts';
import type { DayOrder } from './date-patterns.ts';
import { type DayFault, takeDay } from './day-spellings.ts';
import { type TimeFault, type TimeOfDay, takeTime } from './time-spellings.ts';
import { timeZoneNamed } from './time-zones.ts';
import { quoted, Unreadable } from './unreadable.ts';

export interface DateFormat extends DayOrder {
  /** A name that `isTimeZone` accepts. */
  timeZone: string;
}

interface WrittenDate {
  day: CalendarDay;
  time: TimeOfDay | undefined;
}

type Fault = DayFault | TimeFault | 'notMidnight' | 'outsideYears' | 'serial';

/** Days since 1900, with the time as a fraction. Five digits span 1927 to 2173. */
const SERIAL_NUMBER = /^[1-9]\d{4}(?:[.,]\d+)?$/;

const FAULTS: Record<Fault, [code: string, complaint: string]> = {
  unknownSpelling: ['not_a_date', 'is not a date in a known format. Write it like 2024-03-31 or 2024-03-31 14:30:00.'],
  serial: [
    'not_a_date',
    "looks like a spreadsheet's serial number for a date. Format the column as dates and save again, or write it like 2024-03-31.",
  ],
  shortYear: ['two_digit_year', 'has a year of two digits, so its century is unknown. Write all four.'],
  noSuchDay: ['impossible_date', 'is not a day of the calendar. Check the day, the month and the year.'],
  swapped: [
    'impossible_date',
    'is not a date: with dashes or dots the day comes first. Write it like 2024-03-31, or set dateFormat.',
  ],
  onlyDayFirst: ['date_order', 'only fits day-first, but the month is read first. Set dateFormat to dd/MM/yyyy.'],
  onlyMonthFirst: ['date_order', 'only fits month-first, but the day is read first. Set dateFormat to MM/dd/yyyy.'],
  noSuchTime: ['impossible_time', 'has no such time. Write 00:00:00 to 23:59:59, or hours 1 to 12 with AM or PM.'],
  tooPrecise: ['time_too_precise', 'is finer than a microsecond. Write at most six digits after the seconds.'],
  unknownOffset: ['bad_offset', 'does not end in a known offset. Write Z or an offset like +02:00 after the time.'],
  notMidnight: ['time_on_date', 'has a time of day, but this field keeps only a date. Remove the time.'],
  outsideYears: ['out_of_range', 'falls outside the years 1 to 9999 once its offset is applied. Check the year.'],
};

/** `YYYY-MM-DD`: the day as written, whatever the zone or offset. */
export function readDate(text: string, format: DateFormat): string | Unreadable {
  if (isCanonicalDay(text)) return text;
  const written = parse(text, format);
  if (written instanceof Unreadable) return written;
  const { day, time } = written;
  if (time && (time.secondOfDay !== 0 || time.fraction !== '')) return unreadable(text, 'notMidnight');
  return writeDay(day);
}

function isCanonicalDay(text: string): boolean {
  if (text.length !== 10 || text[4] !== '-' || text[7] !== '-') return false;
  return isRealDay(numberAt(text, 0, 4), numberAt(text, 5, 7), numberAt(text, 8, 10));
}

/** `YYYY-MM-DDTHH:mm:ss[.f]`: the time as written or, if it has an offset, what the clocks of `timeZone` show then. */
export function readLocalDateTime(text: string, format: DateFormat): string | Unreadable {
  const written = parse(text, format);
  if (written instanceof Unreadable) return written;
  if (written.time?.offset === undefined) return writeShifted(text, written, 0, '');
  const { offset } = written.time;
  const zoneOffset = timeZoneNamed(format.timeZone).offsetAt(wallTimeOf(written) - offset);
  return writeShifted(text, written, zoneOffset - offset, '');
}

/** `YYYY-MM-DDTHH:mm:ss[.f]Z`, in UTC. */
export function readInstant(text: string, format: DateFormat): string | Unreadable {
  const written = parse(text, format);
  if (written instanceof Unreadable) return written;
  const offset = written.time?.offset ?? offsetInZone(text, written, format.timeZone);
  return offset instanceof Unreadable ? offset : writeShifted(text, written, -offset, 'Z');
}

function parse(text: string, format: DateFormat): WrittenDate | Unreadable {
  const cursor = new Cursor(text);
  const day = takeDay(cursor, format);
  if (typeof day === 'string') return unreadable(text, SERIAL_NUMBER.test(text) ? 'serial' : day);
  const time = cursor.isDone ? undefined : takeTime(cursor);
  return typeof time === 'string' ? unreadable(text, time) : { day, time };
}

function wallTimeOf({ day, time }: WrittenDate): number {
  return toEpochDay(day) * SECONDS_PER_DAY + (time?.secondOfDay ?? 0);
}

function offsetInZone(text: string, written: WrittenDate, timeZone: string): number | Unreadable {
  if (timeZone === 'UTC') return 0;
  const zone = timeZoneNamed(timeZone);
  const wallTime = wallTimeOf(written);
  const [instant, again] = written.time ? zone.instantsOf(wallTime) : [zone.startOfDay(wallTime)];
  if (instant === undefined) {
    return new Unreadable(
      'skipped_time',
      `${quoted(text)} does not exist in ${timeZone}, where a clock change skips it. ` +
        'Correct it, or add an offset like +02:00 after the time.',
    );
  }
  if (again !== undefined) {
    return new Unreadable(
      'repeated_time',
      `${quoted(text)} happens twice in ${timeZone}, where a clock change repeats it. To say which, add an offset: ` +
        `${writeOffset(wallTime - instant)} for the first or ${writeOffset(wallTime - again)} for the second.`,
    );
  }
  return wallTime - instant;
}

function writeShifted(text: string, { day, time }: WrittenDate, shift: number, suffix: string): string | Unreadable {
  const seconds = (time?.secondOfDay ?? 0) + shift;
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const shiftedDay = days === 0 ? day : fromEpochDay(toEpochDay(day) + days);
  if (shiftedDay.year < 1 || shiftedDay.year > 9999) return unreadable(text, 'outsideYears');
  return `${writeDay(shiftedDay)}T${writeTime(seconds - days * SECONDS_PER_DAY, time?.fraction ?? '')}${suffix}`;
}

function writeOffset(offset: number): string {
  const size = writeTime(Math.abs(offset), '');
  return (offset < 0 ? '-' : '+') + (offset % 60 === 0 ? size.slice(0, 5) : size);
}

function unreadable(text: string, fault: Fault): Unreadable {
  const [code, complaint] = FAULTS[fault];
  return new Unreadable(code, `${quoted(text)} ${complaint}`);
}
