import type { Field } from '../models/model.ts';
import { can } from './actor.ts';
import type { Admission } from './context.ts';
import type { Preparation } from './preparation.ts';

/**
 * A test that passes only such values of these fields as `prepare` would let into any record, as they are.
 * Nothing where a hook or a check has to see the record.
 */
export function admissionTo({ tx, model, behaviours, hooks }: Preparation, fields: Field[]): Admission | undefined {
  if (model.builtIn || !can(tx.actor, 'PUT', model.name) || hooks.some(({ kind }) => kind === 'update'))
    return undefined;
  // No constraint sees to it that such a field is filled.
  if (model.fields.some(({ nullable, dynamic, list }) => !nullable && (dynamic || list))) return undefined;
  const required = fields.filter(({ nullable }) => !nullable);
  const tests: Admission[] = [(values) => required.every(({ name }) => values[name] !== null)];
  for (const { derive, validate, check, beforeWrite, afterWrite, admits } of behaviours) {
    const test = admits?.(tx, fields);
    if (derive || check || beforeWrite || afterWrite || (validate && !test)) return undefined;
    if (test) tests.push(test);
  }
  return (values) => tests.every((test) => test(values));
}
