// A field's `extInfo` is free JSON, so a setting of the wrong type counts as absent.
import type { Field } from '../http/models.ts';

export function textSetting({ extInfo }: Field, name: string): string | undefined {
  const value = extInfo?.[name];
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function numberSetting({ extInfo }: Field, name: string): number | undefined {
  const value = extInfo?.[name];
  return typeof value === 'number' && value > 0 ? value : undefined;
}

export function objectSetting({ extInfo }: Field, name: string): object | undefined {
  const value = extInfo?.[name];
  return typeof value === 'object' && value !== null ? value : undefined;
}

export const isSet = ({ extInfo }: Field, name: string) => extInfo?.[name] === true;
