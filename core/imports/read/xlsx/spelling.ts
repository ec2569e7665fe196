import { withoutTrailingZeros } from '../../../values/characters.ts';
import { writeNumeral } from '../../../values/numerals.ts';
import type { Style } from './styles.ts';

/** A spreadsheet shows, and promises, no more digits than this. */
export const SHOWN_DIGITS = 15;
export const DAY = 86_400_000;
/** Day zero of the usual date system, for days from March 1900 on. */
export const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);
/** The serial number of 29 February 1900, a day that only spreadsheets have. */
export const FALSE_LEAP_DAY = 60;
const EARLIEST = Date.parse('0001-01-01T00:00:00Z');
const LATEST = Date.parse('9999-12-31T23:59:59.999Z');
/** Under a time format, less than this is a sum of hours, and more is a date whose day is hidden. */
const LONGEST_TIME = 366 * DAY;

/** Plain decimal text. Where digits before the point are lost it is `1.2E+17`, which exact fields refuse as rounded. */
export function spellNumber(value: number, leastDigits: number): string {
  const size = Math.abs(value);
  const sign = value < 0 ? '-' : '';
  const shortest = String(size);
  if (shortest.length <= SHOWN_DIGITS && !shortest.includes('e')) {
    return sign + (Number.isInteger(size) ? shortest.padStart(leastDigits, '0') : shortest);
  }
  const [mantissa = '', power = ''] = size.toExponential(SHOWN_DIGITS - 1).split('e');
  const digits = withoutTrailingZeros(mantissa.replace('.', ''));
  if (Number(power) >= SHOWN_DIGITS) return `${sign}${Number(mantissa)}E${power}`;
  const exponent = Number(power) + 1 - digits.length;
  const plain = writeNumeral({ negative: false, digits, exponent, notation: 'plain' }, 0);
  return sign + (exponent >= 0 ? plain.padStart(leastDigits, '0') : plain);
}

function spellDuration(milliseconds: number): string {
  const size = Math.abs(milliseconds);
  const hours = String(Math.floor(size / 3_600_000)).padStart(2, '0');
  const rest = new Date(size % 3_600_000).toISOString().slice(13, 23).replace('.000', '');
  return (milliseconds < 0 ? '-' : '') + hours + rest;
}

function spellMoment(moment: number): string | undefined {
  if (moment < EARLIEST || moment > LATEST) return undefined;
  const text = new Date(moment).toISOString();
  return moment % DAY === 0 ? text.slice(0, 10) : text.slice(0, 23).replace('.000', '');
}

/** A count of days as a date, time or duration. Undefined if no calendar has it. */
export function spellSerial(serial: number, { kind }: Style, is1904: boolean): string | undefined {
  const elapsed = Math.round(serial * DAY);
  if (!Number.isSafeInteger(elapsed)) return undefined;
  if (kind === 'duration' || (kind === 'time' && elapsed < LONGEST_TIME)) return spellDuration(elapsed);
  if (is1904) return spellMoment(EPOCH_1904 + elapsed);

  const day = Math.floor(elapsed / DAY);
  if (day === 0) return spellDuration(elapsed);
  // It is spelt as it is shown, and a date field then refuses it like any day that does not exist.
  if (day === FALSE_LEAP_DAY) return spellMoment(EPOCH_1900 + elapsed)?.replace('02-28', '02-29');
  return spellMoment(EPOCH_1900 + elapsed + (day > 0 && day < FALSE_LEAP_DAY ? DAY : 0));
}

/** An ISO cell in the spelling of other dates. Excel writes these with the noise of a float: `10:29:59.99999979`. */
export function spellIso(text: string, { kind }: Style): string {
  const [, day, time, fraction = '0'] = /^(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d:\d\d)(\.\d+)?$/.exec(text) ?? [];
  const written = `${day ?? '1970-01-01'}T${time}`;
  const second = Date.parse(`${written}Z`);
  if (Number.isNaN(second) || !new Date(second).toISOString().startsWith(written)) return text;
  const moment = second + Math.round(Number(fraction) * 1000);
  if (day === undefined) return spellDuration(moment);
  if (kind === 'time' && day.startsWith('1899-12-3')) return spellDuration(moment - Date.parse(day));
  return spellMoment(moment) ?? text;
}
