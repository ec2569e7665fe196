// During an import Node is busy, so PostgreSQL waits some milliseconds for each statement that follows another.
import { SAVEPOINT, type Statement } from '../db/session.ts';
import type { Change } from './change.ts';
import type { Preparation } from './preparation.ts';
import { insertRows } from './statements.ts';
import { createdStepSql } from './undo-steps.ts';

/** A savepoint, an undo step and a COPY in one message, where that is all there is to writing these changes. */
export function insertAtOnce({ tx, model, behaviours }: Preparation, changes: Change[]): Statement | undefined {
  if (behaviours.some(({ beforeWrite, afterWrite }) => beforeWrite || afterWrite)) return undefined;
  const rows = changes.filter((change) => change.kind === 'create').map(({ after }) => after);
  if (rows.length < changes.length || model.fields.some(({ list }) => list)) return undefined;
  const before = [SAVEPOINT.set, ...createdStepSql(tx, model, rows)];
  const insert = insertRows(tx, model, rows, { before, after: [SAVEPOINT.release] });
  return () =>
    insert().catch(async (error: unknown) => {
      await tx.client.query(SAVEPOINT.rollBack);
      throw error;
    });
}
