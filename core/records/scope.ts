import type { Model, Values } from '../models/model.ts';
import type { Actor } from './actor.ts';
import { valueSql } from './field-sql.ts';

export function isScoped({ scope }: Actor, model: Model): boolean {
  return scope !== undefined && (model.organizationField !== undefined || model.unscopable === true);
}

/** The condition that keeps a query to the records of the actor's organizations. */
export function inScopeSql({ scope }: Actor, { organizationField, unscopable }: Model, alias: string): string {
  if (!scope || !organizationField) return String(!(scope && unscopable));
  return `${valueSql(organizationField, alias)} = any('{${scope.join(',')}}'::bigint[])`;
}

export function isInScope({ scope }: Actor, { organizationField, unscopable }: Model, record: Values): boolean {
  if (!scope || !organizationField) return !(scope && unscopable);
  return scope.includes(record[organizationField.name] as number);
}
