import { endOfDigits, numberAt, withoutTrailingZeros } from './characters.ts';
import { ambiguous, magnitude, type NumberFormat, type Numeral, parseNumeral, writeNumeral } from './numerals.ts';
import { quoted, Unreadable } from './unreadable.ts';

export type { DecimalMark, NumberFormat } from './numerals.ts';

export interface DecimalLimits {
  /** The most digits in all, on both sides of the decimal mark. */
  precision?: number;
  scale?: number;
}

/** The ends of a range, as digits without a sign: texts of one length compare as their numbers do. */
interface WholeRange {
  below: string;
  above: string;
}

const INTEGER: WholeRange = { below: '2147483648', above: '2147483647' };
const LONG: WholeRange = { below: '9223372036854775808', above: '9223372036854775807' };

/** What PostgreSQL's `numeric` holds when the column sets no limits. */
const NUMERIC_WHOLE_DIGITS = 131_072;
const NUMERIC_DECIMALS = 16_383;

/** Every number of this many digits survives being a double. */
const DOUBLE_DIGITS = 15;

const ONE_OR_A_THOUSAND = /^[+\-−]?[1-9]\d{0,2}\.000$/;

export function readInteger(text: string, format: NumberFormat): number | Unreadable {
  const plain = text.length > 0 && text.length < INTEGER.above.length ? numberAt(text, 0, text.length) : -1;
  if (plain >= 0) return plain;
  const whole = readWhole(text, format, INTEGER);
  return typeof whole === 'string' ? Number(whole) : whole;
}

export function readLong(text: string, format: NumberFormat): string | Unreadable {
  return readWhole(text, format, LONG);
}

/** A fraction becomes the nearest double, as even 0.1 must. A whole number written in full has to survive. */
export function readDouble(text: string, format: NumberFormat): number | Unreadable {
  // Adding zero turns -0 into 0.
  if (text.length <= DOUBLE_DIGITS && plainPoint(text, format) > 0) return Number(text) + 0;

  const numeral = parseNumeral(text, format);
  if (numeral instanceof Unreadable) return numeral;
  if (numeral.digits === '') return 0;

  const size = Number(`${numeral.digits}e${numeral.exponent}`);
  if (size === 0 || size === Number.POSITIVE_INFINITY) {
    return new Unreadable(
      'out_of_range',
      `${quoted(text)} is too ${size === 0 ? 'close to zero' : 'large'} for a floating-point field. ` +
        'Use a size from 5e-324 to 1.79e308, or a decimal field.',
    );
  }
  if (numeral.notation === 'plain' && numeral.exponent >= 0 && !survivesAsDouble(numeral, size)) {
    return new Unreadable(
      'too_many_digits',
      `${quoted(text)} has more digits than a floating-point field keeps. Round it, or use a long or decimal field.`,
    );
  }
  return numeral.negative ? -size : size;
}

export function readDecimal(text: string, format: NumberFormat, limits: DecimalLimits): string | Unreadable {
  const plain = plainDecimal(text, format, limits);
  if (plain !== undefined) return plain;

  const numeral = parseExact(text, format);
  if (numeral instanceof Unreadable) return numeral;
  return beyondLimits(text, numeral, limits) ?? writeNumeral(numeral, limits.scale ?? 0);
}

/** A stored `numeric` as `readDecimal` would spell it, so that equal values are equal texts. */
export function canonicalDecimal(databaseText: string, scale: number | undefined): string {
  const plain = plainDecimal(databaseText, {}, { scale });
  if (plain !== undefined) return plain;

  const numeral = parseNumeral(databaseText, {});
  // NaN and Infinity, which only SQL from outside can have stored, have no other spelling.
  return numeral instanceof Unreadable ? databaseText : writeNumeral(numeral, scale ?? 0);
}

/**
 * The fast path's test. For a text like `-12.50` (no plus, grouping, exponent or leading zero) it
 * gives the index of the point, or the length if there is none. For any other text it gives -1.
 */
function plainPoint(text: string, format: NumberFormat): number {
  const start = text[0] === '-' ? 1 : 0;
  const point = endOfDigits(text, start);
  if (point === start || (text[start] === '0' && point > start + 1)) return -1;
  if (point === text.length) return point;
  if (text[point] !== '.' || format.decimalSeparator === ',') return -1;
  if (format.doubtfulMarks && text.length === point + 4) return -1;
  return point + 1 < text.length && endOfDigits(text, point + 1) === text.length ? point : -1;
}

/** The canonical form of a plain text that is clearly within the limits; the general path judges the rest. */
function plainDecimal(text: string, format: NumberFormat, { precision, scale }: DecimalLimits): string | undefined {
  const point = plainPoint(text, format);
  if (point < 0 || (text[0] === '-' && text[1] === '0')) return undefined;
  const decimals = Math.max(text.length - point - 1, 0);
  if (point + (scale ?? decimals) > (precision ?? NUMERIC_DECIMALS)) return undefined;

  if (scale === undefined) {
    if (decimals === 0) return text;
    const trimmed = withoutTrailingZeros(text);
    return trimmed.length === point + 1 ? text.slice(0, point) : trimmed;
  }
  if (decimals === scale) return text;
  if (decimals > scale) return undefined;
  return (decimals === 0 ? `${text}.` : text) + '0'.repeat(scale - decimals);
}

function parseExact(text: string, format: NumberFormat): Numeral | Unreadable {
  const numeral = parseNumeral(text, format);
  if (numeral instanceof Unreadable || numeral.notation !== 'rounded') return numeral;
  return new Unreadable(
    'rounded_number',
    `${quoted(text)} looks rounded by a spreadsheet, so its last digits may be lost. ` +
      'Write out every digit; formatting the column as text keeps them.',
  );
}

function readWhole(text: string, format: NumberFormat, range: WholeRange): string | Unreadable {
  if (text.length < range.above.length && plainPoint(text, format) === text.length && text !== '-0') return text;
  if (ONE_OR_A_THOUSAND.test(text) && !isPointSettled(format)) return ambiguous(text);

  const numeral = parseExact(text, format);
  if (numeral instanceof Unreadable) return numeral;
  if (numeral.exponent < 0) {
    return new Unreadable('not_a_whole_number', `${quoted(text)} has decimals. Write a whole number.`);
  }
  const limit = numeral.negative ? range.below : range.above;
  const length = magnitude(numeral);
  if (length > limit.length || (length === limit.length && numeral.digits.padEnd(length, '0') > limit)) {
    return new Unreadable(
      'out_of_range',
      `${quoted(text)} is out of range. Write a whole number from -${range.below} to ${range.above}.`,
    );
  }
  return writeNumeral(numeral, 0);
}

/** A point that only the mended rows of a `failed.csv` show comes with a doubt, and settles nothing. */
function isPointSettled({ decimalSeparator, doubtfulMarks }: NumberFormat): boolean {
  return decimalSeparator === ',' || (decimalSeparator === '.' && !doubtfulMarks?.length);
}

function beyondLimits(text: string, numeral: Numeral, { precision, scale }: DecimalLimits): Unreadable | undefined {
  if (numeral.digits === '') return undefined;
  const decimals = Math.max(-numeral.exponent, 0);
  const mostDecimals = scale ?? NUMERIC_DECIMALS;
  if (decimals > mostDecimals) {
    return new Unreadable(
      'too_many_decimals',
      `${quoted(text)} has more decimals than the ${mostDecimals} this field keeps. Round it, or raise the field's scale.`,
    );
  }
  const mostWholeDigits = precision === undefined ? NUMERIC_WHOLE_DIGITS : precision - (scale ?? 0);
  if (magnitude(numeral) > mostWholeDigits) {
    return new Unreadable(
      'out_of_range',
      `${quoted(text)} is too large: this field keeps ${mostWholeDigits} digits before the decimal mark. ` +
        "Write a smaller number, or raise the field's precision.",
    );
  }
  if (scale === undefined && precision !== undefined && Math.max(magnitude(numeral), 0) + decimals > precision) {
    return new Unreadable(
      'too_many_digits',
      `${quoted(text)} has more digits than the ${precision} this field keeps. Round it, or raise the field's precision.`,
    );
  }
  return undefined;
}

/** True if the double is the whole number exactly, or is at least printed with the same digits. */
function survivesAsDouble({ digits, exponent }: Numeral, size: number): boolean {
  if (digits.length <= DOUBLE_DIGITS) return true;
  const [shortest = ''] = size.toExponential().split('e');
  return shortest.replace('.', '') === digits || BigInt(size).toString() === digits + '0'.repeat(exponent);
}
