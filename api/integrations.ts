import { z } from 'zod';
import type { Core } from '../core/core.ts';
import { headersSchema } from '../core/egress/headers.ts';
import { Refusal } from '../core/errors.ts';
import { rotateSecret } from '../core/integrations/credentials.ts';
import { INTEGRATION, INTEGRATION_EXEC_RECORD } from '../core/integrations/integration-models.ts';
import { type Integration, integrationNamed } from '../core/integrations/integrations.ts';
import {
  DELIVERY_STATUSES,
  healthOf,
  listDeliveries,
  loadDelivery,
  readDelivery,
} from '../core/integrations/outgoing/delivery-json.ts';
import { replayDelivery, replayFailed, sendTestEvent } from '../core/integrations/outgoing/steer.ts';
import { type Actor, demand } from '../core/records/actor.ts';
import type { Tx } from '../core/records/context.ts';
import { transact } from '../core/records/tx.ts';
import { paging, route, text, wholeNumber } from './route.ts';
import { count, listOf } from './schemas/common.ts';
import {
  deliveryJson,
  deliverySummaryJson,
  integrationJson,
  signingSecretJson,
  testEventJson,
} from './schemas/integrations.ts';

const ofIntegration = z.object({ name: text });
const ofDelivery = z.object({ id: wholeNumber });

interface Caller {
  core: Core;
  actor: Actor;
}

function watching<T>({ core, actor }: Caller, work: (tx: Tx) => Promise<T>): Promise<T> {
  demand(actor, 'GET', INTEGRATION_EXEC_RECORD.name);
  return transact(core, actor, work);
}

function steering<T>({ core, actor }: Caller, work: (tx: Tx) => Promise<T>): Promise<T> {
  demand(actor, 'PUT', INTEGRATION.name);
  return transact(core, actor, work);
}

async function outgoingNamed(tx: Tx, name: string): Promise<Integration> {
  const integration = await integrationNamed(tx, name);
  if (integration.type === 'OUTGOING') return integration;
  throw new Refusal('conflict', 'not_outgoing', 'This integration is incoming, and sends nothing.');
}

export const integrationRoutes = [
  route({
    method: 'get',
    path: '/api/integrations/:name',
    operationId: 'getIntegration',
    summary: "Reads how an integration's deliveries stand",
    params: ofIntegration,
    answer: integrationJson,
    handle: (call) => watching(call, async (tx) => healthOf(tx, await integrationNamed(tx, call.params.name))),
  }),
  route({
    method: 'post',
    path: '/api/integrations/:name/test',
    operationId: 'sendTestEvent',
    summary: 'Sends a test event to the receiver, and says what it answered',
    params: ofIntegration,
    body: z.strictObject({ headers: headersSchema.default({}) }),
    answer: testEventJson,
    async handle(call) {
      const integration = await steering(call, (tx) => outgoingNamed(tx, call.params.name));
      return sendTestEvent(call.core, call.actor.tenant, integration, call.body.headers);
    },
  }),
  route({
    method: 'post',
    path: '/api/integrations/:name/replay',
    operationId: 'replayFailedDeliveries',
    summary: 'Sends again all deliveries that have failed since a time',
    params: ofIntegration,
    body: z.strictObject({
      since: z.iso.datetime({ offset: true, error: 'Expected a time such as 2030-01-31T12:00:00Z' }),
    }),
    status: 202,
    answer: z.object({ replayed: count }),
    handle: (call) =>
      steering(call, async (tx) => {
        const { id } = await outgoingNamed(tx, call.params.name);
        return { replayed: await replayFailed(tx, id, call.body.since) };
      }),
  }),
  route({
    method: 'post',
    path: '/api/integrations/:name/rotate-secret',
    operationId: 'rotateSigningSecret',
    summary: 'Replaces the signing secret. The old one counts too, for a while',
    params: ofIntegration,
    body: z.strictObject({
      graceSeconds: z.int().min(0).max(31_536_000).default(86_400),
      secret: text.min(1).optional(),
    }),
    answer: signingSecretJson,
    handle: (call) =>
      steering(call, async (tx) => rotateSecret(tx, (await integrationNamed(tx, call.params.name)).id, call.body)),
  }),
  route({
    method: 'get',
    path: '/api/deliveries',
    operationId: 'listDeliveries',
    summary: 'Lists the deliveries of outgoing integrations, newest first',
    query: z.strictObject({ ...paging, integration: text.optional(), status: z.enum(DELIVERY_STATUSES).optional() }),
    answer: listOf(deliverySummaryJson),
    handle: (call) =>
      watching(call, async (tx) => {
        const { integration: name, ...search } = call.query;
        const integration = name === undefined ? undefined : (await integrationNamed(tx, name)).id;
        return listDeliveries(tx, { ...search, integration });
      }),
  }),
  route({
    method: 'get',
    path: '/api/deliveries/:id',
    operationId: 'getDelivery',
    summary: 'Reads a delivery, with its attempts',
    params: ofDelivery,
    answer: deliveryJson,
    handle: (call) => watching(call, (tx) => readDelivery(tx, call.params.id)),
  }),
  route({
    method: 'post',
    path: '/api/deliveries/:id/replay',
    operationId: 'replayDelivery',
    summary: 'Sends a delivery again, under the same webhook-id',
    params: ofDelivery,
    status: 202,
    answer: deliveryJson,
    handle: (call) =>
      steering(call, async (tx) => {
        await replayDelivery(tx, await loadDelivery(tx, call.params.id));
        return readDelivery(tx, call.params.id);
      }),
  }),
];
