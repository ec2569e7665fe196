import { Refusal } from '../errors.ts';
import { Unreadable } from '../values/unreadable.ts';
import { counted } from '../values/wording.ts';
import { DATA_TYPES, readItem, type TextFormat } from './data-types.ts';
import type { Field, Scalar } from './model.ts';

export function inTheWay(count: number, change: string, why: string): Refusal {
  return new Refusal('conflict', 'data_in_the_way', `Cannot ${change}: ${counted(count, 'record')} ${why}.`);
}

/** Equal for two fields that allow the same values. */
export function domainOf({ type, precision, scale, options }: Field): string {
  return JSON.stringify([type, precision, scale, options?.map(({ value }) => value)]);
}

export function convert(value: Scalar, from: Field, to: Field, format: TextFormat): Scalar | Unreadable {
  // An instant is a plain date when it is midnight on the tenant's clock.
  const viaClock = from.type === 'ZONED_DATETIME' && to.type === 'LOCAL_DATE';
  const local = viaClock ? DATA_TYPES.LOCAL_DATETIME.read(String(value), format, to) : value;
  return local instanceof Unreadable ? local : readItem(to, String(local), format);
}

/**
 * What a value becomes, if it survives: the new field reads it and the old type gets the same value back.
 * So `0042` is no integer.
 */
export function survivor(value: Scalar, before: Field, after: Field, format: TextFormat): Scalar | undefined {
  const converted = convert(value, before, after, format);
  if (converted instanceof Unreadable) return undefined;
  return convert(converted, after, { ...before, options: undefined }, format) === value ? converted : undefined;
}
