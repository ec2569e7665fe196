import { Decimal } from 'decimal.js';
import { z } from 'zod';
import { argument, itemsOf, textArgument } from '../arguments.ts';
import { BadRule, eachValue, NO_ARGUMENTS, NUMBERS, type Rule, rule, TEXT } from '../rule.ts';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,4})?$/i;
const FITS = [...NUMBERS, ...TEXT];

function decimalOf(text: string): Decimal | undefined {
  return NUMBER.test(text) ? new Decimal(text) : undefined;
}

/**
 * Rounding to a double keeps the order of numbers, though it may make two equal. So where this holds, it holds
 * of the exact numbers too, and no Decimal has to be built.
 */
function isClearlyBetween(text: string, least: number, most: number): boolean {
  const number = Number(text);
  return least < number && number < most && NUMBER.test(text);
}

function range(code: string, noun: string, least: number, most: number, unit?: RegExp): Rule {
  return {
    schema: NO_ARGUMENTS,
    fits: FITS,
    compile: (_, { field }) =>
      eachValue(field, code, (text) => {
        if (isClearlyBetween(text, least, most)) return undefined;
        const number = decimalOf(unit ? text.replace(unit, '') : text);
        return number?.gte(least) && number.lte(most) ? undefined : `must be ${noun} from ${least} to ${most}`;
      }),
  };
}

const bound = textArgument('a number, such as 10 or "99.95"', NUMBER);

const precision = argument('the count of all digits and then of the decimals among them, such as "4,2"', (json) => {
  const match = /^([1-9]\d{0,3})(?:,(\d{1,4}))?$/.exec(itemsOf(json)?.join(',') ?? '');
  if (!match) return undefined;
  const [digits, decimals] = [Number(match[1]), Number(match[2] ?? 0)];
  return decimals <= digits ? { digits, decimals } : undefined;
});

function precisionFault(number: Decimal, { digits, decimals }: z.infer<typeof precision>): string | undefined {
  const wholeDigits = number.isZero() ? 0 : number.e + 1;
  if (wholeDigits <= digits - decimals && number.decimalPlaces() <= decimals) return undefined;
  return `has too many digits. The most allowed is ${digits - decimals} before the point and ${decimals} after it`;
}

export const NUMBER_RULES = {
  IsLatitude: range('invalid_latitude', 'a latitude in decimal degrees', -90, 90),
  IsLongitude: range('invalid_longitude', 'a longitude in decimal degrees', -180, 180),
  IsNumber: rule({
    schema: z.strictObject({
      MinAllowed: bound.optional(),
      MaxAllowed: bound.optional(),
      Precision: precision.optional(),
    }),
    fits: FITS,
    compile({ MinAllowed, MaxAllowed, Precision }, { field }) {
      const [least, most] = [decimalOf(MinAllowed ?? ''), decimalOf(MaxAllowed ?? '')];
      if (least && most?.lt(least)) throw new BadRule(`MinAllowed ${MinAllowed} is above MaxAllowed ${MaxAllowed}.`);
      const [low, high] = [Number(MinAllowed ?? -Infinity), Number(MaxAllowed ?? Infinity)];
      return eachValue(field, 'invalid_number', (text) => {
        if (!Precision && isClearlyBetween(text, low, high)) return undefined;
        const number = decimalOf(text);
        if (!number) return 'must be a number, such as 1234.5';
        if (least?.gt(number)) return `must be at least ${MinAllowed}`;
        if (most?.lt(number)) return `must be at most ${MaxAllowed}`;
        return Precision && precisionFault(number, Precision);
      });
    },
  }),
  IsPercentage: range('invalid_percentage', 'a percentage', 0, 100, / ?%$/),
};
