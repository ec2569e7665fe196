import type { Core } from '../../core.ts';
import { lender, type Session } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { closeIfIdle } from '../../jobs/job-calls.ts';
import { systemActor } from '../../records/actor.ts';
import { transact } from '../../records/tx.ts';
import { currentIntegrations, type Integration } from '../integrations.ts';
import { type Due, dueDeliveries, timeToNext } from './outbox.ts';
import { disable, Superseded, stateOf, takeTurn } from './receiver-state.ts';
import { Sender } from './sender.ts';

const SEGMENT_MILLISECONDS = 30_000;
const [SMALLEST_BATCH, LARGEST_BATCH] = [64, 1000];

const recordOf = ({ model, record }: Due) => `${model}/${record}`;

async function integrationOf(core: Core, session: Session, id: number): Promise<Integration | undefined> {
  return (await currentIntegrations(core, session)).find((each) => each.id === id);
}

/** A record's next event goes out only when the one before is on record as delivered. Gives the number of attempts. */
async function sendBatch(
  sender: Sender,
  integration: Integration,
  batch: Due[],
  isInTime: () => boolean,
): Promise<number> {
  let queues = [...Map.groupBy(batch, recordOf).values()];
  let count = 0;
  do {
    const attempted = await sender.sendWave(
      integration,
      queues.flatMap((queue) => queue.shift() ?? []),
    );
    const through = new Set(
      attempted.flatMap(({ delivery, exchange }) => (exchange.status === 'FAILED' ? [] : recordOf(delivery))),
    );
    queues = queues.filter(([next]) => next && through.has(recordOf(next)));
    count += attempted.length;
  } while (queues.length > 0 && isInTime());
  return count;
}

/** The milliseconds until there is more to send. An inactive integration keeps its events, and a deleted one loses them. */
async function rest(core: Core, session: Session, id: number): Promise<number | null> {
  const integration = await integrationOf(core, session, id);
  if (integration) return integration.active ? timeToNext(session, id) : null;
  for (const table of ['_deliveries', '_integration_states'] as const)
    await session.db.deleteFrom(table).where('integration', '=', id).execute();
  return null;
}

/** Sends what is due for a while. Gives the milliseconds until it should be called again, or null if it need not be. */
export async function sendDue(core: Core, tenant: Tenant, id: number, signal: AbortSignal): Promise<number | null> {
  const inSession = lender(core.pool, tenant);
  const turn = await inSession((session) => takeTurn(session, id));
  const sender = new Sender(core, tenant, turn, signal);
  const end = performance.now() + SEGMENT_MILLISECONDS;
  for (let size = SMALLEST_BATCH; ; ) {
    signal.throwIfAborted();
    const [integration, state] = await inSession(
      async (session) => [await integrationOf(core, session, id), await stateOf(session, id)] as const,
    );
    if (!integration?.active || state?.turn !== turn) break;
    if (state.verdict) await transact(core, systemActor(tenant), (tx) => disable(tx, integration));
    if (state.verdict || state.isHeld || sender.hasGivenUp) break;
    if (performance.now() > end) return 0;
    const batch = await inSession((session) => dueDeliveries(session, id, size));
    if (batch.length === 0) break;
    // A change to the integration takes effect with the next batch, so that must come soon.
    const batchEnd = performance.now() + 1000;
    try {
      const count = await sendBatch(sender, integration, batch, () => performance.now() < batchEnd);
      size = Math.min(Math.max(2 * count, SMALLEST_BATCH), LARGEST_BATCH);
    } catch (error) {
      if (error instanceof Superseded) break;
      throw error;
    }
  }
  return inSession((session) => closeIfIdle(session, 'outgoing', id, () => rest(core, session, id)));
}
