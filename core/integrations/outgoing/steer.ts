// What an administrator can do to deliveries.
import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { type Session, withSession } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { callJobs } from '../../jobs/job-calls.ts';
import type { Store } from '../../records/context.ts';
import { execRecordOf, storeExecRecords } from '../exec-records.ts';
import type { Integration } from '../integrations.ts';
import { type Delivery, webhookIdOf } from './outbox.ts';
import { post } from './post.ts';

/** Logic runs anew, and the schedule starts again. */
const REPLAYED = { status: 'PENDING', failures: 0, dueAt: null, request: null } as const;

/** Forgets that the receiver has been failing, and makes all that waits for it due. */
export async function startAfresh({ db }: Session, integration: number): Promise<void> {
  const healthy = { failingSince: null, heldUntil: null, verdict: null };
  await db.updateTable('_integration_states').set(healthy).where('integration', '=', integration).execute();
  await db
    .updateTable('_deliveries')
    .set({ dueAt: null })
    .where('integration', '=', integration)
    .where('dueAt', 'is not', null)
    .execute();
}

/** One that is pending is only made due. */
export async function replayDelivery(session: Session, { id, integration, status }: Delivery): Promise<void> {
  const { db } = session;
  await db.updateTable('_integration_states').set({ heldUntil: null }).where('integration', '=', integration).execute();
  await db
    .updateTable('_deliveries')
    .set(status === 'PENDING' ? { dueAt: null } : REPLAYED)
    .where('id', '=', id)
    .execute();
  await callJobs(session, 'outgoing', [integration]);
}

/** Gives the number of those that had been given up. Those that wait for a retry become due too. */
export async function replayFailed(session: Session, integration: number, since: string): Promise<number> {
  await startAfresh(session, integration);
  const { numUpdatedRows } = await session.db
    .updateTable('_deliveries')
    .set(REPLAYED)
    .where('integration', '=', integration)
    .where('status', '=', 'FAILED')
    .where('triedAt', '>=', sql<Date>`${since}::timestamptz`)
    .executeTakeFirst();
  await callJobs(session, 'outgoing', [integration]);
  return Number(numUpdatedRows);
}

/** One signed request, at once and without logic or retries, also for an inactive integration. */
export async function sendTestEvent(
  store: Store,
  tenant: Tenant,
  integration: Integration,
  headers: Record<string, string>,
) {
  const webhookId = webhookIdOf({ webhookId: randomUUID() });
  const body = {
    type: 'integration.test',
    timestamp: new Date().toISOString(),
    data: { integration: integration.name },
  };
  const record = execRecordOf(integration, {
    ...(await post(store, integration, { webhookId, headers, body })),
    webhookId,
  });
  await withSession(store.pool, tenant, (session) => storeExecRecords(session, [record]));
  const { status, message = null, responseStatus = null, responseBody = null, milliseconds = null } = record;
  return { webhookId, status, message, responseStatus, responseBody, milliseconds };
}
