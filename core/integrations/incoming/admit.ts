// What is checked before a webhook's body is read.
import { type Session, sessionOn, tableIn, withConnection } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { findTenant } from '../../db/tenants.ts';
import { Refusal, Throttled } from '../../errors.ts';
import type { Store } from '../../records/context.ts';
import { isSameSecret } from '../../values/masking.ts';
import { tenantIdIn } from '../credentials.ts';
import { currentIntegrations, type Integration } from '../integrations.ts';

export interface Endpoint {
  tenant: Tenant;
  integration: Integration;
  mostBytes: number;
}

/** The count is in PostgreSQL, so that it holds for all nodes together. */
async function countRequest(session: Session, integration: number, most: number): Promise<void> {
  const isOver = `s."countedSince" <= now() - interval '1 minute'`;
  const { rows } = await session.client.query<{ requests: number; seconds: number }>(
    `insert into ${tableIn(session, '_integration_states')} as s (integration, requests) values ($1, 1)
     on conflict (integration) do update set
       requests = case when ${isOver} then 1 else s.requests + 1 end,
       "countedSince" = case when ${isOver} then now() else s."countedSince" end
     returning requests, ceil(60 - extract(epoch from now() - "countedSince"))::integer as seconds`,
    [integration],
  );
  const { requests = 0, seconds = 1 } = rows[0] ?? {};
  if (requests > most)
    throw new Throttled('too_many_requests', `This webhook takes ${most} requests a minute.`, seconds);
}

/** An integration's own limits can only be lower than the operator's. */
export function admitWebhook(store: Store, key: string): Promise<Endpoint> {
  const { webhooksPerMinute, webhookBytes } = store.limits;
  return withConnection(store.pool, async (connection) => {
    const tenant = await findTenant(connection, tenantIdIn(key) ?? 0);
    const session = tenant && sessionOn(connection, tenant);
    const all = session ? await currentIntegrations(store, session) : [];
    const integration = all.find(({ webhookKey }) => webhookKey && isSameSecret(webhookKey, key));
    if (!session || !integration) throw new Refusal('missing', 'webhook_not_found', 'There is no webhook at this URL.');
    const { requestsPerMinute = webhooksPerMinute, maxBodyBytes = webhookBytes } = integration.info;
    await countRequest(session, integration.id, Math.min(requestsPerMinute, webhooksPerMinute));
    return { tenant: session.tenant, integration, mostBytes: Math.min(maxBodyBytes, webhookBytes) };
  });
}
