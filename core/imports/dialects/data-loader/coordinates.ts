import { Decimal } from 'decimal.js';
import { quoted, Unreadable } from '../../../values/unreadable.ts';

export type Axis = 'latitude' | 'longitude';

const HUNDREDTHS_PER_DEGREE = 360_000;
const WITH_COLONS = /^(-?)(\d{1,3}):(\d\d):(\d\d)\.(\d\d)$/;
const DECIMAL_DEGREES = /^-?\d{1,3}\.\d+$/;

const AXES = {
  latitude: { packed: /^(-?)(\d{2})(\d\d)(\d\d)(\d\d)$/, most: 90, example: 'DDMMSSss, as in 44583012' },
  longitude: {
    packed: /^(-?)(\d{3})(\d\d)(\d\d)(\d\d)$/,
    most: 180,
    example: 'DDD:MM:SS.ss or DDDMMSSss, as in -093:15:30.25',
  },
};

function hundredthsIn(degrees: Decimal.Value): number {
  return new Decimal(degrees).abs().times(HUNDREDTHS_PER_DEGREE).round().toNumber();
}

/**
 * A coordinate as the text of its decimal degrees. Most have no end to their decimals, so they are given to
 * `decimals` places, or as the nearest double, provided that this still tells the same hundredth of a second.
 */
export function readCoordinate(text: string, axis: Axis, decimals: number | undefined): string | Unreadable {
  if (DECIMAL_DEGREES.test(text)) return text;
  const { packed, most, example } = AXES[axis];
  const invalid = (why: string) => new Unreadable(`invalid_${axis}`, `${quoted(text)} ${why}.`);
  const [, sign, ...parts] = packed.exec(text) ?? WITH_COLONS.exec(text) ?? [];
  if (sign === undefined) return invalid(`is not a ${axis}. Write it as ${example}`);
  const [degrees = 0, minutes = 0, seconds = 0, rest = 0] = parts.map(Number);
  const hundredths = ((degrees * 60 + minutes) * 60 + seconds) * 100 + rest;
  if (minutes > 59 || seconds > 59 || hundredths > most * HUNDREDTHS_PER_DEGREE)
    return invalid(`is out of range. A ${axis} has at most ${most} degrees, 59 minutes and 59.99 seconds`);
  const size = new Decimal(hundredths / HUNDREDTHS_PER_DEGREE);
  const kept = decimals === undefined ? size : size.toDecimalPlaces(decimals);
  if (hundredthsIn(kept) !== hundredths)
    return invalid(`is finer than the ${decimals} decimals that this field keeps. Give the field 6 decimals or more`);
  return (hundredths > 0 ? sign : '') + kept.toFixed();
}

/** The nearest hundredth of a second. */
export function writeCoordinate(degrees: Decimal, axis: Axis): string {
  const hundredths = hundredthsIn(degrees);
  const digits = (unit: number, base: number, length = 2) =>
    String(Math.floor(hundredths / unit) % base).padStart(length, '0');
  const [minutes, seconds, rest] = [digits(6000, 60), digits(100, 60), digits(1, 100)];
  const sign = degrees.isNegative() ? '-' : '';
  return axis === 'latitude'
    ? `${sign}${digits(HUNDREDTHS_PER_DEGREE, 1000)}${minutes}${seconds}${rest}`
    : `${sign}${digits(HUNDREDTHS_PER_DEGREE, 1000, 3)}:${minutes}:${seconds}.${rest}`;
}
