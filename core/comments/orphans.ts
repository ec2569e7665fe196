import { tableIn } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { systemActor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { transact } from '../records/tx.ts';

const AT_ONCE = 2000;

/**
 * Removes some comments whose record is gone, and says whether there may be more. Nobody can read those. Removing them
 * with the record would take a behaviour on every model, and so cost every import its quickest way to write.
 */
export function purgeOrphanedComments(store: Store, tenant: Tenant): Promise<boolean> {
  return transact(store, systemActor(tenant), async (tx) => {
    const comments = tableIn(tx, '_comments');
    const commented = await tx.db.selectFrom('_comments').select('model').distinct().execute();
    for (const { id, name } of tx.catalog.models.values()) {
      if (!commented.some(({ model }) => model === id)) continue;
      const { rowCount } = await tx.client.query(
        `delete from ${comments} where id in (
          select c.id from ${comments} c
          where c.model = $1 and not exists (select from ${tableIn(tx, name)} t where t.id = c.record) limit $2
        )`,
        [id, AT_ONCE],
      );
      if (rowCount === AT_ONCE) return true;
    }
    return false;
  });
}
