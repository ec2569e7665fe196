// During an import Node is busy, so PostgreSQL waits some milliseconds for each statement that follows another.
import { SAVEPOINT, type Statement } from '../db/session.ts';
import { type Change, recordOf } from './change.ts';
import type { Preparation } from './preparation.ts';
import { insertRows } from './statements.ts';
import { createdStepSql } from './undo-steps.ts';

/** Whether an undo step and a COPY are all there is to writing these changes. */
export function isPlainInsert({ model, behaviours }: Preparation, changes: Change[]): boolean {
  if (behaviours.some(({ beforeWrite, afterWrite }) => beforeWrite || afterWrite)) return false;
  return changes.every(({ kind }) => kind === 'create') && !model.fields.some(({ list }) => list);
}

/** A plain insert with its savepoint, in one message. */
export function insertAtOnce({ tx, model }: Preparation, changes: Change[]): Statement {
  const rows = changes.map(recordOf);
  const before = [SAVEPOINT.set, ...createdStepSql(tx, model, rows)];
  const insert = insertRows(tx, model, rows, { before, after: [SAVEPOINT.release] });
  return () =>
    insert().catch(async (error: unknown) => {
      await tx.client.query(SAVEPOINT.rollBack);
      throw error;
    });
}
