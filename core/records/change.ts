import type { Problem } from '../errors.ts';
import type { Field, Values } from '../models/model.ts';
import type { HookNote } from './journal.ts';
import type { Row } from './row.ts';

/** What a caller asks for. A field that `values` leaves out takes its default, or stays as it is. */
export type Write = (
  | { kind: 'create'; values: Values }
  | { kind: 'update'; before: Row; values: Values }
  | { kind: 'delete'; before: Row }
) & {
  /** What the caller already found wrong. The write is then only checked, so that its author hears of everything. */
  problems?: Problem[];
};

/** A write that passed every check and is ready for the table. */
export type Change =
  | { kind: 'create'; before?: undefined; after: Row }
  | { kind: 'update'; before: Row; after: Row; fields: Field[] }
  | { kind: 'delete'; before: Row; after?: undefined };

export type Update = Extract<Change, { kind: 'update' }>;

export type Unchanged = { kind: 'unchanged'; before: Row };

export type Prepared = (Change | Unchanged | { kind: 'rejected'; problems: Problem[] }) & { notes?: HookNote[] };

/** Whether the change gives the field a value that it did not have. */
export function sets({ before, after }: Change, field: string): boolean {
  return after !== undefined && after[field] !== before?.[field];
}

export function recordOf(change: Change): Row {
  return change.after ?? change.before;
}

export function deletedIds(changes: Change[]): number[] {
  return changes.flatMap(({ kind, before }) => (kind === 'delete' ? [before.id] : []));
}
