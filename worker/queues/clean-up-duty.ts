import { cleanUp } from '../../core/clean-up/clean-up.ts';
import { withConnection } from '../../core/db/session.ts';
import { listTenants } from '../../core/db/tenants.ts';
import type { Store } from '../../core/records/context.ts';
import { type Duty, FORGOTTEN } from './duty.ts';

const HOUR = 3_600_000;

export function cleanUpDuty(store: Store, signal: AbortSignal): Duty {
  return {
    queue: 'millrace-clean-up',
    concurrency: 1,
    feedMilliseconds: 60_000,
    async feed(queue) {
      // A schedule always has its next job in the queue. Setting it again would replace one that is overdue.
      if ((await queue.getJobCountByTypes('delayed', 'waiting', 'active')) > 0) return;
      await queue.upsertJobScheduler('hourly', { every: HOUR }, { name: 'clean-up', opts: FORGOTTEN });
    },
    async perform() {
      for (const tenant of await withConnection(store.pool, listTenants)) await cleanUp(store, tenant, signal);
    },
  };
}
