import { endOfDigits, isDigit, isSpace, withoutTrailingZeros, ZERO } from './characters.ts';
import { quoted, Unreadable } from './unreadable.ts';

export type DecimalMark = '.' | ',';

export interface NumberFormat {
  decimalSeparator?: DecimalMark;
  /** The marks with which a number such as `1.234` fails, because the file leaves open what they mean. */
  doubtfulMarks?: readonly DecimalMark[];
}

/** An exact number, `digits` × 10^`exponent`. Its size is known without writing out its zeros. */
export interface Numeral {
  negative: boolean;
  /** No leading or trailing zeros, so zero is the empty text. */
  digits: string;
  exponent: number;
  notation: 'plain' | 'scientific' | 'rounded';
}

const TWO_WAYS = /^[+\-−]?[1-9]\d{0,2}([.,])\d{3}$/;

const EXPONENT = /^[eE]([+\-−]?)(\d+)$/;

/** Wider than any double needs, and it keeps a cell of a few bytes from becoming a value of many kilobytes. */
const LARGEST_EXPONENT = 1000;

/** Spreadsheets turn to scientific notation unasked once a whole number has this many digits. */
const SPREADSHEET_DIGITS = 12;

export function parseNumeral(text: string, format: NumberFormat): Numeral | Unreadable {
  if (format.doubtfulMarks?.some((mark) => TWO_WAYS.exec(text)?.[1] === mark)) return ambiguous(text);
  const mark = format.decimalSeparator ?? '.';
  const negative = text[0] === '-' || text[0] === '−';
  const start = negative || text[0] === '+' ? 1 : 0;
  const firstGroupEnd = endOfDigits(text, start);
  const wholeEnd = firstGroupEnd > start ? endOfGroups(text, firstGroupEnd, format) : start;
  const isGrouped = wholeEnd > firstGroupEnd;
  const end = text[wholeEnd] === mark ? endOfDigits(text, wholeEnd + 1) : wholeEnd;
  const fraction = text.slice(wholeEnd + 1, end);
  const whole = isGrouped ? ungroup(text.slice(start, wholeEnd)) : text.slice(start, wholeEnd);

  if (whole === undefined) return badGrouping(text, mark);
  if (whole === '' && fraction === '') return notANumber(text, format);
  if (end === text.length) return normalize(negative, whole + fraction, -fraction.length);

  const power = isGrouped ? null : EXPONENT.exec(text.slice(end));
  if (!power) return notANumber(text, format);
  const [, sign = '', size = ''] = power;
  if (Number(size) > LARGEST_EXPONENT) return exponentOutOfRange(text);

  const exponent = (sign === '' || sign === '+' ? Number(size) : -Number(size)) - fraction.length;
  const numeral = normalize(negative, whole + fraction, exponent);
  // The exponent stands in for digits that are not written. They are zeros in `1.5e3`, but they
  // are lost in a spreadsheet's general format (1.23457E+17) and its scientific one (1.23E+08).
  const hidesDigits = exponent > 0 && numeral.digits !== '';
  const isDisplayFormat = sign === '+' && size.length >= 2 && fraction.length >= 2;
  const isRounded = hidesDigits && (isDisplayFormat || magnitude(numeral) >= SPREADSHEET_DIGITS);
  numeral.notation = isRounded ? 'rounded' : 'scientific';
  return numeral;
}

/** The number of digits before the decimal mark; zero or less for a number below one. */
export function magnitude(numeral: Numeral): number {
  return numeral.digits.length + numeral.exponent;
}

/** Plain digits, padded with zeros to `leastDecimals`. No digit is ever dropped. */
export function writeNumeral(numeral: Numeral, leastDecimals: number): string {
  const { digits, exponent } = numeral;
  const point = magnitude(numeral);
  const whole = point <= 0 ? '0' : digits.slice(0, point).padEnd(point, '0');
  const decimals = exponent >= 0 ? '' : digits.slice(Math.max(point, 0)).padStart(-exponent, '0');
  const fraction = decimals.padEnd(leastDecimals, '0');
  return (numeral.negative ? '-' : '') + whole + (fraction === '' ? '' : `.${fraction}`);
}

function normalize(negative: boolean, written: string, exponent: number): Numeral {
  let start = 0;
  while (start < written.length && written.charCodeAt(start) === ZERO) start++;
  const digits = withoutTrailingZeros(written.slice(start));
  if (digits === '') return { negative: false, digits, exponent: 0, notation: 'plain' };
  const trailingZeros = written.length - start - digits.length;
  return { negative, digits, exponent: exponent + trailingZeros, notation: 'plain' };
}

function endOfGroups(text: string, from: number, format: NumberFormat): number {
  let end = from;
  while (end + 1 < text.length && isGroupMark(text.charAt(end), format) && isDigit(text.charCodeAt(end + 1))) {
    end = endOfDigits(text, end + 1);
  }
  return end;
}

function isGroupMark(character: string, { decimalSeparator }: NumberFormat): boolean {
  if (character === '.') return decimalSeparator === ',';
  if (character === ',') return decimalSeparator === '.';
  return character === "'" || character === '’' || character === 'ʼ' || isSpace(character.charCodeAt(0));
}

/** The digits of 1,234,567 or the Indian 12,34,567. Other shapes may hide a decimal mark or be two numbers. */
function ungroup(grouped: string): string | undefined {
  const mark = grouped.charAt(endOfDigits(grouped, 0));
  const groups = grouped.split(isSpace(mark.charCodeAt(0)) ? /\s/ : mark);
  const size = groups.length > 2 && groups[1]?.length === 2 ? 2 : 3;
  const isWellFormed = groups.every((group, index) => {
    if (endOfDigits(group, 0) < group.length) return false;
    if (index === 0) return group.length <= size && group[0] !== '0';
    return group.length === (index === groups.length - 1 ? 3 : size);
  });
  return isWellFormed ? groups.join('') : undefined;
}

const CHOOSE_MARK = 'decimalSeparator to "." or "," to say which mark comes before the decimals.';

export function ambiguous(text: string): Unreadable {
  return new Unreadable(
    'ambiguous_number',
    `${quoted(text)} has a mark that can be read in two ways. Set ${CHOOSE_MARK}`,
  );
}

function notANumber(text: string, { decimalSeparator }: NumberFormat): Unreadable {
  const hasOnlyMarksAndDigits = /\d/.test(text) && !/[^\d\s.,'’ʼeE+\-−]/.test(text);
  const hasDoubtfulMark = text.includes(',') || text.indexOf('.') !== text.lastIndexOf('.');
  if (decimalSeparator === undefined && hasDoubtfulMark) {
    return hasOnlyMarksAndDigits
      ? ambiguous(text)
      : new Unreadable(
          'not_a_number',
          `${quoted(text)} is not a number. Remove any unit or symbol, and set ${CHOOSE_MARK}`,
        );
  }
  return new Unreadable(
    'not_a_number',
    `${quoted(text)} is not a number. Write it like -1234${decimalSeparator ?? '.'}5, with no unit or symbol.`,
  );
}

function badGrouping(text: string, mark: DecimalMark): Unreadable {
  return new Unreadable(
    'bad_grouping',
    `${quoted(text)} is not grouped in thousands, and the decimal mark is "${mark}". ` +
      `Write it like 1234${mark}5, or change decimalSeparator.`,
  );
}

function exponentOutOfRange(text: string): Unreadable {
  return new Unreadable(
    'out_of_range',
    `${quoted(text)} has an exponent out of range. Use one from -${LARGEST_EXPONENT} to ${LARGEST_EXPONENT}.`,
  );
}
