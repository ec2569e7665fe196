import type { Problem } from '../../errors.ts';
import type { Model } from '../../models/model.ts';
import { type Change, type Prepared, recordOf } from '../../records/change.ts';
import type { HookNote } from '../../records/journal.ts';
import type { Outcome } from '../import-model.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Decision } from './decide.ts';
import type { Need } from './resolve-lookups.ts';

/** A record that a row came to. */
export interface Touched {
  model: Model;
  id: number;
  change?: Change;
}

export interface RowResult {
  row: ReadRow;
  outcome: Outcome | 'waiting';
  /** The record that the row created, changed, matched or deleted. */
  id?: number;
  model?: Model;
  change?: Change;
  /** The other records of a row that has several. */
  more?: Touched[];
  problems?: Problem[];
  needs?: Need[];
  notes?: HookNote[];
  /** What the row's hooks warned of, and the lookups that it did without. */
  warnings?: Problem[];
}

export const OUTCOME_OF = { create: 'created', update: 'updated', delete: 'deleted' } as const;

function explainClearing(problem: Problem): Problem {
  if (problem.code !== 'required') return problem;
  return {
    ...problem,
    message: `${problem.message} In an existing record a blank cell clears it, unless ignoreBlanks is set.`,
  };
}

export function resultOf(row: ReadRow, decision: Decision, prepared: Prepared | undefined): RowResult {
  if (decision.kind === 'waiting') return { row, outcome: 'waiting', needs: decision.needs };
  if (decision.kind === 'failed' || decision.kind === 'skipped')
    return { row, outcome: decision.kind, problems: decision.problems };
  if (decision.kind === 'unchanged') return settledAs(row, 'unchanged', decision.id);
  if (!prepared) throw new Error('A row was taken without being prepared');
  const { notes } = prepared;
  if (prepared.kind === 'rejected') {
    const isUpdate = decision.kind !== 'write' || decision.write.kind === 'update';
    return {
      row,
      outcome: 'failed',
      problems: isUpdate ? prepared.problems.map(explainClearing) : prepared.problems,
      notes,
    };
  }
  if (prepared.kind === 'unchanged') return settledAs(row, 'unchanged', prepared.before.id, notes);
  const result = changedBy(row, prepared, notes);
  if (decision.kind === 'write') result.warnings = decision.warnings;
  return result;
}

export function changedBy(row: ReadRow, change: Change, notes?: HookNote[]): RowResult {
  const result = settledAs(row, OUTCOME_OF[change.kind], recordOf(change).id, notes);
  result.change = change;
  return result;
}

/** With all its properties from the start, which keeps the usual result small and of one shape. */
export function settledAs(row: ReadRow, outcome: Outcome, id: number, notes?: HookNote[]): RowResult {
  return { row, outcome, id, model: undefined, change: undefined, notes, warnings: undefined };
}
