import { DATA_TYPES } from '../models/data-types.ts';
import type { Field } from '../models/model.ts';
import { holdsMany } from '../models/model.ts';

/** What a value must be to match. */
export interface Test {
  /** `value` is one that the field could hold, `bound` any of its kind, and `fragment` any text. */
  takes: 'nothing' | 'value' | 'values' | 'bound' | 'fragment';
  fits(field: Field): boolean;
  sql(value: string, operand: string): string;
  /** The LIKE pattern around a fragment. */
  pattern?(escaped: string): string;
}

/** A negated mode matches exactly the records that its test does not, so also those whose field is empty. */
export interface MatchMode {
  test: Test;
  negated?: boolean;
}

/** An id is stored like a reference, but compares like a number. */
export function familyOf(field: Field) {
  const { family } = DATA_TYPES[field.type];
  return family === 'reference' && !field.target ? 'number' : family;
}

const always = () => true;
const isDate = (field: Field) => familyOf(field) === 'date';
const isOrdered = (field: Field) => isDate(field) || familyOf(field) === 'number';

function comparison(operator: string, fits: Test['fits']): MatchMode {
  return { test: { takes: 'bound', fits, sql: (value, operand) => `${value} ${operator} ${operand}` } };
}

function like(pattern: (escaped: string) => string): Test {
  return {
    takes: 'fragment',
    fits: (field) => familyOf(field) === 'text',
    sql: (value, operand) => `${value} ilike ${operand}`,
    pattern,
  };
}

export const FILLED: Test = { takes: 'nothing', fits: always, sql: (value) => `${value} is not null` };
const RELATED: Test = { ...FILLED, fits: (field) => field.target !== undefined || holdsMany(field) };
const EQUAL: Test = { takes: 'value', fits: always, sql: (value, operand) => `${value} = ${operand}` };
const ONE_OF: Test = { takes: 'values', fits: always, sql: (value, operand) => `${value} = any(${operand})` };
const CONTAINS = like((text) => `%${text}%`);

export const MATCH_MODES: ReadonlyMap<string, MatchMode> = new Map(
  Object.entries({
    '=': { test: EQUAL },
    '!=': { test: EQUAL, negated: true },
    '>': comparison('>', isOrdered),
    '<': comparison('<', isOrdered),
    '>=': comparison('>=', isOrdered),
    '<=': comparison('<=', isOrdered),
    after: comparison('>', isDate),
    before: comparison('<', isDate),
    afterOrEqual: comparison('>=', isDate),
    beforeOrEqual: comparison('<=', isDate),
    isOneOf: { test: ONE_OF },
    isNotAnyOf: { test: ONE_OF, negated: true },
    startsWith: { test: like((text) => `${text}%`) },
    endsWith: { test: like((text) => `%${text}`) },
    contains: { test: CONTAINS },
    notContains: { test: CONTAINS, negated: true },
    hasRelated: { test: RELATED },
    hasNoRelated: { test: RELATED, negated: true },
    isNotEmpty: { test: FILLED },
    isEmpty: { test: FILLED, negated: true },
  }),
);
