// During an import Node is busy, so PostgreSQL waits some milliseconds for each statement that follows another.
import { SAVEPOINT, type Statement } from '../db/session.ts';
import { StaleRead } from '../db/sql-states.ts';
import { sendTogether } from '../db/together.ts';
import { type Change, recordOf, type Update } from './change.ts';
import type { Preparation } from './preparation.ts';
import { insertRows, netUpdates, updateCommand } from './statements.ts';
import { createdStepSql, undoCommands } from './undo-steps.ts';

/** Whether an undo step and one statement of this kind are all there is to writing these changes. */
export function isPlain({ model, behaviours }: Preparation, changes: Change[], wanted: Change['kind']): boolean {
  if (behaviours.some(({ beforeWrite, afterWrite }) => beforeWrite || afterWrite)) return false;
  return changes.every(({ kind }) => kind === wanted) && !model.fields.some(({ list }) => list);
}

function rollingBack<T>({ tx }: Preparation, statement: () => Promise<T>): () => Promise<T> {
  return () =>
    statement().catch(async (error: unknown) => {
      await tx.client.query(SAVEPOINT.rollBack);
      throw error;
    });
}

/** A plain insert with its savepoint, in one message. */
export function insertAtOnce(preparation: Preparation, changes: Change[]): Statement {
  const { tx, model, held } = preparation;
  const rows = changes.map(recordOf);
  const before = [SAVEPOINT.set, ...createdStepSql(tx, model, rows)];
  return rollingBack(preparation, insertRows(tx, model, rows, { before, after: [SAVEPOINT.release] }, held));
}

function updateAtOnce(preparation: Preparation, changes: Update[]): Statement {
  const { tx, model } = preparation;
  const updates = netUpdates(changes);
  const writes = [...undoCommands(tx, model, updates), updateCommand(tx, model, updates)];
  const commands = [{ text: SAVEPOINT.set }, ...writes, { text: SAVEPOINT.release }];
  const send = rollingBack(preparation, () => sendTogether(tx, commands));
  return async () => {
    if ((await send()).at(-2) !== updates.length) throw new StaleRead();
  };
}

/** Writes the changes, or none of them, in one round trip. Nothing where they need more. */
export function atOnce(preparation: Preparation, changes: Change[]): Statement | undefined {
  if (isPlain(preparation, changes, 'create')) return insertAtOnce(preparation, changes);
  return isPlain(preparation, changes, 'update') ? updateAtOnce(preparation, changes as Update[]) : undefined;
}
