import { Refusal } from '../../errors.ts';
import { findMatching } from '../../filters/search.ts';
import { historyLinks } from '../../jobs/history.ts';
import { modelNamed } from '../../models/catalog.ts';
import type { Tx } from '../../records/context.ts';
import type { Paging } from '../../records/paging.ts';
import { recordsToJson } from '../../records/to-json.ts';
import { INTEGRATION_EXEC_RECORD } from '../integration-models.ts';
import { allIntegrations, type Integration } from '../integrations.ts';
import { type Delivery, webhookIdOf } from './outbox.ts';
import { stateOf } from './receiver-state.ts';

export const DELIVERY_STATUSES = ['PENDING', 'DELIVERED', 'SKIPPED', 'FAILED'] as const;

function deliveryToJson(tx: Tx, integrations: Integration[], delivery: Delivery) {
  const { id, modelName, record, event, status, attempts, message, occurredAt, triedAt, dueAt } = delivery;
  const integration = integrations.find((each) => each.id === delivery.integration)?.name ?? null;
  const about = { id, integration, webhookId: webhookIdOf(delivery), model: modelName, record, event };
  const history = historyLinks(tx.store, tx.actor)('outgoing', delivery.integration);
  return { ...about, status, attempts, message, occurredAt, triedAt, nextAttemptAt: dueAt, history };
}

export async function loadDelivery({ db }: Tx, id: number): Promise<Delivery> {
  const delivery = await db.selectFrom('_deliveries').selectAll().where('id', '=', id).executeTakeFirst();
  if (delivery) return delivery;
  throw new Refusal('missing', 'delivery_not_found', `There is no delivery ${id}.`);
}

/** With the exec record of each attempt. */
export async function readDelivery(tx: Tx, id: number) {
  const delivery = deliveryToJson(tx, await allIntegrations(tx), await loadDelivery(tx, id));
  const model = modelNamed(tx.catalog, INTEGRATION_EXEC_RECORD.name);
  const rows = await findMatching(tx, model, { conditions: { delivery: id } });
  return { ...delivery, execRecords: await recordsToJson(tx, model, rows) };
}

export async function listDeliveries(tx: Tx, search: Paging & { integration?: number; status?: Delivery['status'] }) {
  const { integration, status, limit, offset } = search;
  const matching = tx.db.selectFrom('_deliveries').where((eb) => eb.and({ integration, status }));
  const { total } = await matching.select(tx.db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  const page = await matching.selectAll().orderBy('id', 'desc').limit(limit).offset(offset).execute();
  const integrations = await allIntegrations(tx);
  return { items: page.map((delivery) => deliveryToJson(tx, integrations, delivery)), total };
}

export async function healthOf(tx: Tx, { id, name, type, active, disabledReason, username }: Integration) {
  const { failingSince = null, heldUntil = null, isHeld } = (await stateOf(tx, id)) ?? {};
  const counts = await tx.db
    .selectFrom('_deliveries')
    .select(['status', tx.db.fn.countAll<number>().as('count')])
    .where('integration', '=', id)
    .groupBy('status')
    .execute();
  const countOf = (status: string) => [status.toLowerCase(), counts.find((each) => each.status === status)?.count ?? 0];
  const deliveries = Object.fromEntries(DELIVERY_STATUSES.map(countOf)) as Record<string, number>;
  // An integration has no workflow before its first event.
  const history = counts.length > 0 ? historyLinks(tx.store, tx.actor)('outgoing', id) : null;
  return {
    id,
    name,
    type,
    active,
    disabledReason,
    username,
    failingSince,
    heldUntil: isHeld ? heldUntil : null,
    deliveries,
    history,
  };
}
