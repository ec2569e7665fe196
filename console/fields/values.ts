import type { Field, Reference } from '../http/models.ts';

export const isEmpty = (value: unknown) =>
  value === null || value === undefined || value === '' || (Array.isArray(value) && value.length === 0);

export const textOf = (value: unknown) =>
  typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');

export const firstLine = (text: string) => text.trimStart().split('\n', 1)[0] ?? '';

export const optionLabel = ({ options }: Field, text: string) =>
  options?.find(({ value }) => String(value) === text)?.label ?? text;

/** A form may hold a reference as its id alone. */
export function referencesIn(value: unknown): Reference[] {
  const items: unknown[] = isEmpty(value) ? [] : [value].flat();
  return items.map((item) => (typeof item === 'object' && item !== null ? (item as Reference) : { id: Number(item) }));
}
