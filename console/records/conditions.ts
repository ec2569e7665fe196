import type { Field } from '../http/models.ts';

export interface Condition {
  matchMode: string;
  value?: unknown;
  /** The field, where the condition's key is not its name. */
  columnKey?: string;
}

/** By field. */
export type Conditions = Record<string, Condition>;

const PRESENCE = { isEmpty: 'is empty', isNotEmpty: 'is not empty' };
const EQUALITY = { '=': 'is', '!=': 'is not' };

/** The match modes that a field takes, in words. The first is the usual one. */
export function modesFor({ type, options, model, multiple }: Field): Record<string, string> {
  if (type === 'FILE') return PRESENCE;
  if (options || model || type === 'BOOLEAN')
    return { ...(multiple ? { '=': 'has', '!=': 'has not' } : EQUALITY), ...PRESENCE };
  if (type.includes('DATE'))
    return {
      afterOrEqual: 'is from',
      after: 'is after',
      before: 'is before',
      beforeOrEqual: 'is until',
      ...EQUALITY,
      ...PRESENCE,
    };
  if (['STRING', 'JSON_STRING'].includes(type))
    return {
      contains: 'contains',
      notContains: 'does not contain',
      startsWith: 'starts with',
      endsWith: 'ends with',
      ...EQUALITY,
      ...PRESENCE,
    };
  return { ...EQUALITY, '>=': 'is at least', '<=': 'is at most', '>': 'is above', '<': 'is below', ...PRESENCE };
}

export function takesValue(matchMode: string): boolean {
  return !(matchMode in PRESENCE);
}

/** From a URL, which anyone may have edited. */
export function conditionsIn(text: string | null): Conditions {
  try {
    const entries = Object.entries<Condition>(JSON.parse(text ?? '{}'));
    return Object.fromEntries(entries.filter(([, each]) => typeof each?.matchMode === 'string'));
  } catch {
    return {};
  }
}
