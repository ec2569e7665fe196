import { tableIn, transaction } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { releaseKeptAttachments } from '../../files/attachment-model.ts';
import { daysAgo } from '../../limits.ts';
import type { Store } from '../../records/context.ts';

const IMPORTS_AT_ONCE = 20;
const VERSIONS_AT_ONCE = 20_000;

export function oldestKept({ limits }: Store): Date {
  return daysAgo(limits.undoDays);
}

/** Removes the undo data of some imports that are too old to undo. Says whether there was any. */
export function expireUndoData(store: Store, tenant: Tenant): Promise<boolean> {
  return transaction(store.pool, tenant, async (session) => {
    const { db } = session;
    const running = db
      .selectFrom('ImportRecord')
      .select('undoOf')
      .where('undoOf', 'is not', null)
      .where('finishedAt', 'is', null);
    const expired = await db
      .selectFrom('ImportRecord')
      .select('id')
      .where('undoable', '=', true)
      .where('finishedAt', '<', oldestKept(store))
      .where('id', 'not in', running)
      .limit(IMPORTS_AT_ONCE)
      .forNoKeyUpdate()
      .skipLocked()
      .execute();
    const ids = expired.map(({ id }) => id);
    for (const id of ids) {
      await db.updateTable('ImportRecord').set({ undoable: false }).where('id', '=', id).execute();
      await db.deleteFrom('_undo_steps').where('import', '=', id).execute();
    }
    await releaseKeptAttachments(session, ids);
    // An undo that began just in time may need versions that are as old as its import.
    if (await running.executeTakeFirst()) return ids.length > 0;
    const restored = tableIn(session, '_restored');
    const { rowCount } = await session.client.query(
      `delete from ${restored} where ctid = any(array(select ctid from ${restored} where "restoredAt" < $1 limit $2))`,
      [oldestKept(store), VERSIONS_AT_ONCE],
    );
    return ids.length > 0 || Boolean(rowCount);
  });
}
