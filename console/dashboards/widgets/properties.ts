// Reads properties that may hold anything.
import type { CSSProperties } from 'react';
import type { Properties } from '../dashboard.ts';

export interface WidgetProps {
  type: string;
  label: string;
  properties: Properties;
  isLarge: boolean;
}

export function isObject(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A record's LONG and BIG_DECIMAL values come as text. */
export function isNumeric(value: unknown): value is number | string {
  return typeof value === 'number' || (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value));
}

export function isReference(value: unknown): value is Properties & { label: unknown } {
  return isObject(value) && 'label' in value;
}

export function textOf(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (Array.isArray(value)) return value.map(textOf).join(', ');
  if (isReference(value)) return textOf(value.label);
  return isObject(value) ? JSON.stringify(value) : String(value ?? '');
}

export const optionalText = (value: unknown) => (value === undefined || value === null ? undefined : textOf(value));

export const among = <T extends string>(choices: readonly T[], value: unknown) =>
  choices.find((each) => each === value);

/** Assigning to a name that is no style, such as `length`, would throw. */
export function styleOf(value: unknown): CSSProperties {
  const isStyle = ([name, setting]: [string, unknown]) =>
    ['string', 'number'].includes(typeof setting) &&
    CSS.supports(
      name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`),
      'inherit',
    );
  return Object.fromEntries(Object.entries(isObject(value) ? value : {}).filter(isStyle));
}
