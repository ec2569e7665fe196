import { withoutTrailingZeros } from './characters.ts';
import type { Cursor } from './cursor.ts';

export type TimeFault = 'unknownSpelling' | 'noSuchTime' | 'tooPrecise' | 'unknownOffset';

export interface TimeOfDay {
  secondOfDay: number;
  /** The digits after the seconds, with no trailing zeros. */
  fraction: string;
  /** Seconds ahead of UTC, if the text says. */
  offset: number | undefined;
}

interface Clock {
  hour: number;
  minute: number | undefined;
  second: number | undefined;
}

/** PostgreSQL keeps microseconds, and would round anything finer. */
const FRACTION_DIGITS = 6;
const LARGEST_OFFSET = 18 * 3600;

/** Takes all that follows the day: a separator, the time, AM or PM, and an offset. */
export function takeTime(cursor: Cursor): TimeOfDay | TimeFault {
  const isIso = cursor.take('T') || cursor.take('t');
  if (!isIso) {
    const hasComma = cursor.take(',');
    if (!cursor.takeSpaces() && hasComma) return 'unknownSpelling';
  }
  const hourDigits = cursor.digitsAhead();
  const clock = takeClock(cursor);
  if (!clock) return 'unknownSpelling';

  const hasFraction = clock.second !== undefined && (cursor.take('.') || cursor.take(','));
  if (hasFraction && cursor.digitsAhead() === 0) return 'unknownSpelling';
  const fraction = hasFraction ? withoutTrailingZeros(cursor.takeDigits()) : '';

  const word = takeNextWord(cursor);
  const isHalfDay = word === 'am' || word === 'pm';
  // A lone number is an hour only in `T09` and `9 AM`.
  if (clock.minute === undefined && !isHalfDay && !(isIso && hourDigits === 2)) return 'unknownSpelling';
  const offset = takeOffset(cursor, isHalfDay ? takeNextWord(cursor) : word);
  if (offset === 'unknownOffset') return offset;
  if (!cursor.isDone) return 'unknownSpelling';

  const { minute = 0, second = 0 } = clock;
  if (clock.hour > 23 || minute > 59 || second > 59) return 'noSuchTime';
  if (isHalfDay && (clock.hour < 1 || clock.hour > 12)) return 'noSuchTime';
  if (fraction.length > FRACTION_DIGITS) return 'tooPrecise';
  const hour = isHalfDay ? (clock.hour % 12) + (word === 'pm' ? 12 : 0) : clock.hour;
  return { secondOfDay: hour * 3600 + minute * 60 + second, fraction, offset };
}

/** H, H:mm, H:mm:ss, HHmm or HHmmss: the spellings of a time, and of an offset too. */
function takeClock(cursor: Cursor): Clock | undefined {
  const digits = cursor.digitsAhead();
  if (digits === 4 || digits === 6) {
    const hour = cursor.takeNumber(2);
    const minute = cursor.takeNumber(2);
    return { hour, minute, second: digits === 6 ? cursor.takeNumber(2) : undefined };
  }
  const hour = cursor.takeSmallNumber();
  if (hour === undefined) return undefined;
  if (!cursor.take(':')) return { hour, minute: undefined, second: undefined };
  const minute = cursor.takeSmallNumber();
  if (minute === undefined) return undefined;
  if (!cursor.take(':')) return { hour, minute, second: undefined };
  const second = cursor.takeSmallNumber();
  return second === undefined ? undefined : { hour, minute, second };
}

function takeNextWord(cursor: Cursor): string {
  cursor.takeSpaces();
  return cursor.takeWord();
}

/** Other abbreviations are refused because they are not unique: IST is India, Ireland and Israel. */
function takeOffset(cursor: Cursor, word: string): number | undefined | 'unknownOffset' {
  if (word === 'z') return 0;
  if (word !== '' && word !== 'utc' && word !== 'gmt') return 'unknownOffset';
  const isAhead = cursor.take('+');
  if (!isAhead && !cursor.take('-') && !cursor.take('−')) return word === '' ? undefined : 0;

  const clock = takeClock(cursor);
  if (!clock) return 'unknownOffset';
  const { hour, minute = 0, second = 0 } = clock;
  const size = hour * 3600 + minute * 60 + second;
  if (minute > 59 || second > 59 || size > LARGEST_OFFSET) return 'unknownOffset';
  return isAhead ? size : -size;
}
