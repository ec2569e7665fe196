import type { TextFormat } from '../models/data-types.ts';
import type { Column } from './plan/column.ts';
import type { Plan } from './plan/plan.ts';

/** How a file's author writes numbers and dates. */
export interface Conventions {
  timeZone: string;
}

export function formatOf({ timeZone }: Conventions, _plan: Plan, _column: Column): TextFormat {
  return { timeZone };
}
