import { isRealDay } from './calendar.ts';
import { type DecimalMark, parseNumeral } from './numerals.ts';
import { Unreadable } from './unreadable.ts';

/** Most numbers with decimals, told without parsing them twice. Three decimals could be a group. */
const PLAIN_DECIMAL = /^-?\d+[.,](?:\d\d?|\d{4,})$/;

const SLASH_DATE = /^(\d\d?)\/(\d\d?)\/(\d{4})(?!\d)/;

/** The decimal mark without which a text is no number, if there is one. */
export function decimalMarkShownBy(text: string): DecimalMark | undefined {
  if (PLAIN_DECIMAL.test(text)) return text.includes('.') ? '.' : ',';
  const fits = (decimalSeparator: DecimalMark) => !(parseNumeral(text, { decimalSeparator }) instanceof Unreadable);
  const fitsPoint = fits('.');
  if (fitsPoint === fits(',')) return undefined;
  return fitsPoint ? '.' : ',';
}

export type OrderShown = 'dayFirst' | 'monthFirst' | 'either';

/** The orders that a slash date fits. Undefined where the order makes no difference. */
export function dayOrderShownBy(text: string): OrderShown | undefined {
  const match = SLASH_DATE.exec(text);
  if (!match) return undefined;
  const [first, second, year] = [Number(match[1]), Number(match[2]), Number(match[3])];
  if (first === second) return undefined;
  const fitsMonthFirst = isRealDay(year, first, second);
  if (isRealDay(year, second, first)) return fitsMonthFirst ? 'either' : 'dayFirst';
  return fitsMonthFirst ? 'monthFirst' : undefined;
}
