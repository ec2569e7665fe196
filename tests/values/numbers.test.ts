import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  canonicalDecimal,
  type DecimalLimits,
  type DecimalMark,
  readDecimal,
  readDouble,
  readInteger,
  readLong,
} from '../../core/values/numbers.ts';
import { messageOf, outcome } from './outcomes.ts';

const seeded = { seed: 1, numRuns: 1000 };

test.each([
  ['0', 0],
  ['-0', 0],
  ['+7', 7],
  ['−7', -7],
  ['0042', 42],
  ['12.0', 12],
  ['1e3', 1000],
  ['1.5E+3', 1500],
  ['1e+05', 100_000],
  ['1.23E+02', 123],
  ['1200e-2', 12],
  ['0E9', 0],
  ['2147483647', 2_147_483_647],
  ['-2147483648', -2_147_483_648],
  ['2147483648', '!out_of_range'],
  ['-2147483649', '!out_of_range'],
  ['1e999999999', '!out_of_range'],
  ['12.5', '!not_a_whole_number'],
  ['1.23E+08', '!rounded_number'],
])('the integer %s is %s', (text, expected) => {
  expect(outcome(readInteger(text, {}))).toBe(expected);
});

test.each([
  ['9007199254740993', '9007199254740993'],
  ['9223372036854775807', '9223372036854775807'],
  ['-9223372036854775808', '-9223372036854775808'],
  ['1.23456789012E+11', '123456789012'],
  ['9223372036854775808', '!out_of_range'],
  ['-9223372036854775809', '!out_of_range'],
  ['1.23457E+17', '!rounded_number'],
  ['1E+17', '!rounded_number'],
])('the long %s is %s', (text, expected) => {
  expect(outcome(readLong(text, {}))).toBe(expected);
});

test.each([
  ['0.1', 0.1],
  ['-0.0', 0],
  ['-0e5', 0],
  ['.5', 0.5],
  ['−2.5e−3', -0.0025],
  ['1.23457E+17', 1.23457e17],
  ['0.10000000000000001', 0.1],
  ['5e-324', 5e-324],
  ['18446744073709551616', 2 ** 64],
  ['18446744073709552000', 2 ** 64],
  ['9007199254740993', '!too_many_digits'],
  ['1e309', '!out_of_range'],
  ['1e-400', '!out_of_range'],
])('the double %s is %s', (text, expected) => {
  expect(outcome(readDouble(text, {}))).toBe(expected);
});

test.each<[string, DecimalLimits, string]>([
  ['12.50', {}, '12.5'],
  ['100.00', {}, '100'],
  ['100', {}, '100'],
  ['+007.', {}, '7'],
  ['-.050', {}, '-0.05'],
  ['1.5e-7', {}, '0.00000015'],
  ['7', { scale: 2 }, '7.00'],
  ['12.5', { scale: 2 }, '12.50'],
  ['12.5000', { scale: 2 }, '12.50'],
  ['12.0', { scale: 0 }, '12'],
  ['-0.00', { scale: 2 }, '0.00'],
  ['0.99', { precision: 2, scale: 2 }, '0.99'],
  ['-999.99', { precision: 5, scale: 2 }, '-999.99'],
  ['1234567890123456.78', { precision: 18, scale: 2 }, '1234567890123456.78'],
  ['12.340', { precision: 4 }, '12.34'],
  ['0.125', { scale: 2 }, '!too_many_decimals'],
  ['1000', { precision: 5, scale: 2 }, '!out_of_range'],
  ['12.345', { precision: 4 }, '!too_many_digits'],
  ['1.23457E+17', {}, '!rounded_number'],
  ['1e-999999999', {}, '!out_of_range'],
])('the decimal %s within %j is %s', (text, limits, expected) => {
  expect(outcome(readDecimal(text, {}, limits))).toBe(expected);
});

test.each<[string, DecimalMark | undefined, string]>([
  ['1,234.50', '.', '1234.5'],
  ['12,34,567.8', '.', '1234567.8'],
  ["1'234'567.8", '.', '1234567.8'],
  ['1’234', undefined, '1234'],
  ['1 234.5', undefined, '1234.5'],
  ['1.234', undefined, '1.234'],
  ['1.234', ',', '1234'],
  ['-1.234,50', ',', '-1234.5'],
  ['12,75', ',', '12.75'],
  ['2\u00a0500,10', ',', '2500.1'],
  ['1\u202f234 567', ',', '1234567'],
  ['1,5E3', ',', '1500'],
  ['12,75', '.', '!bad_grouping'],
  ['12.75', ',', '!bad_grouping'],
  ['0,123', '.', '!bad_grouping'],
  ['1234,567', '.', '!bad_grouping'],
  ['123,45,678', '.', '!bad_grouping'],
  ['1,234 567', '.', '!bad_grouping'],
  ['12 34', undefined, '!bad_grouping'],
  ['1.234,50', '.', '!not_a_number'],
  [',123', '.', '!not_a_number'],
  ['1,,234', '.', '!not_a_number'],
  ['1,230', undefined, '!ambiguous_number'],
  ['1.234.567', undefined, '!ambiguous_number'],
])('%s with the decimal mark %s is %s', (text, decimalSeparator, expected) => {
  expect(outcome(readDecimal(text, { decimalSeparator }, {}))).toBe(expected);
});

test.each(['12,75', '1,234.50', '1 234,5', '$1,200'])('%s with no decimal mark set names the option', (text) => {
  expect(messageOf(readDecimal(text, {}, {}))).toContain('decimalSeparator');
});

test.each(['-', '.', 'e5', '1e', '--1', '0x10', '1_000', 'NaN', 'Infinity', '5%', '$5', '(5)', '5-', '١٢'])(
  '%s is no number of any type',
  (text) => {
    const results = [readInteger(text, {}), readLong(text, {}), readDouble(text, {}), readDecimal(text, {}, {})];
    expect(results.map(outcome)).toEqual(Array(4).fill('!not_a_number'));
  },
);

test.each([
  ['12.500', undefined, '12.5'],
  ['12.500', 2, '12.50'],
  ['12', 2, '12.00'],
  ['-0.50', undefined, '-0.5'],
  ['0.000', undefined, '0'],
  ['12.505', 2, '12.505'],
  ['NaN', 2, 'NaN'],
])('the stored %s at scale %s is %s', (stored, scale, expected) => {
  expect(canonicalDecimal(stored, scale)).toBe(expected);
});

test('cells of a megabyte are read or refused', () => {
  const zeros = '0'.repeat(1_000_000);
  expect(readInteger(`${zeros}1.${zeros}`, {})).toBe(1);
  expect(outcome(readDecimal(`1${zeros}1`, {}, {}))).toBe('!out_of_range');
  expect(outcome(readDecimal(`0.${zeros}1`, {}, {}))).toBe('!too_many_decimals');
  expect(outcome(readDouble(`1e${zeros}x`, {}))).toBe('!not_a_number');
  expect(messageOf(readLong(`1${',000'.repeat(250_000)}`, { decimalSeparator: '.' })).length).toBeLessThan(200);
});

describe('properties', () => {
  test('a long survives the grouping of any locale', () => {
    const locales = fc.constantFrom<[string, DecimalMark][]>(
      ['en-US', '.'],
      ['en-IN', '.'],
      ['de-CH', '.'],
      ['de-DE', ','],
      ['fr-FR', ','],
      ['sv-SE', ','],
    );
    const longs = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    const property = fc.property(longs, locales, (value, [locale, decimalSeparator]) => {
      const text = value.toLocaleString(locale, { minimumFractionDigits: 2 });
      expect(readLong(text, { decimalSeparator })).toBe(String(value));
    });
    fc.assert(property, seeded);
  });

  test('a printed double is read back', () => {
    const property = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      expect(readDouble(String(value), {})).toBe(value + 0);
    });
    fc.assert(property, seeded);
  });

  test('the fast paths agree with the general path, which a Unicode minus or a plus forces', () => {
    const limit = fc.option(fc.nat(8), { nil: undefined });
    const texts = fc.stringMatching(/^-?[0019]{1,11}(\.[005]{0,4})?$/);
    const property = fc.property(texts, limit, limit, (text, precision, scale) => {
      const readAll = (spelling: string) =>
        [
          readInteger(spelling, {}),
          readLong(spelling, {}),
          readDouble(spelling, {}),
          readDecimal(spelling, {}, { precision, scale }),
          canonicalDecimal(spelling, scale),
        ].map(outcome);
      expect(readAll(text)).toEqual(readAll(text.startsWith('-') ? `−${text.slice(1)}` : `+${text}`));
    });
    fc.assert(property, seeded);
  });
});
