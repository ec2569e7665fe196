import type { Field } from '../models/model.ts';

/** Ways to reach a variable without spelling its name. */
const INDIRECT = /\b(?:eval|this|arguments)\b|\$run|\\u/;

/**
 * The only fields that a script can tell from a record in this variable. Handing over the others would take longer
 * than most hooks run. It is all of them unless each use of the variable, even in a comment, has the form `object.field`.
 */
export function namedFields(code: string, variable: string, fields: Field[]): Field[] {
  if (INDIRECT.test(code)) return fields;
  const uses = code.matchAll(new RegExp(`\\b${variable}\\b(?:\\??\\.([\\p{ID_Continue}$]+))?`, 'gu'));
  const names = new Set(Array.from(uses, ([, name]) => name));
  const named = fields.filter(({ name }) => names.has(name));
  return named.length === names.size ? named : fields;
}
