import { expect, onTestFinished } from 'vitest';
import { core } from '../support/tenant.ts';

/** Holds the lock that each batch of an Item import takes first, so that a test decides when batches run. */
export async function closeGate(admin) {
  const { Item } = await admin.by('DomainClass', 'shortName');
  const key = [`millrace/model/${admin.tenant.id}/${Item.id}`];
  const clients = [await core.pool.connect(), await core.pool.connect()];
  onTestFinished(() => {
    for (const client of clients) client.release(true);
  });
  const take = (client) => client.query('select pg_advisory_lock(hashtextextended($1, 0))', key);
  const open = () => clients[0].query('select pg_advisory_unlock_all()');
  async function queueReaches(length) {
    const blocked = 'select count(*) from pg_stat_activity where $1 = any(pg_blocking_pids(pid))';
    await expect.poll(async () => (await core.pool.query(blocked, [clients[0].processID])).rows[0].count).toBe(length);
  }
  await take(clients[0]);
  return {
    open,
    reached: () => queueReaches(1),
    /** PostgreSQL grants a lock in the order asked, so queueing behind a batch lets just that one through. */
    async passOneBatch() {
      await queueReaches(1);
      const taken = take(clients[1]);
      await queueReaches(2);
      await open();
      await taken;
      clients.reverse();
    },
  };
}
