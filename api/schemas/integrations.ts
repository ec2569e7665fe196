import { z } from 'zod';
import { DELIVERY_STATUSES } from '../../core/integrations/outgoing/delivery-json.ts';
import { count, history, maybeText, moment, typedAs } from './common.ts';
import { recordJson } from './records.ts';

export const integrationJson = z
  .object({
    id: z.int(),
    name: z.string(),
    type: z.enum(['INCOMING', 'OUTGOING']),
    active: z.boolean(),
    disabledReason: maybeText,
    username: z.string().describe('The user with whose rights it acts.'),
    failingSince: moment.nullable().describe('The first failure since the last success.'),
    heldUntil: moment.nullable().describe('Nothing is sent before this, because the receiver seems to be down.'),
    history,
    deliveries: typedAs<object>(z.object({ pending: count, delivered: count, skipped: count, failed: count })),
  })
  .meta({ id: 'Integration', description: 'An integration, and how its deliveries stand.' });

export const testEventJson = z
  .object({
    webhookId: z.string(),
    status: z.enum(['SUCCESS', 'SKIPPED', 'REFUSED', 'FAILED']),
    message: maybeText,
    responseStatus: z.int().nullable(),
    responseBody: maybeText,
    milliseconds: z.number().nullable(),
  })
  .meta({ id: 'TestEvent', description: 'What the receiver made of a test event.' });

export const signingSecretJson = z
  .object({ signingSecret: z.string(), previousSecretUntil: moment })
  .meta({ id: 'SigningSecret', description: 'The new secret, and how long the old one counts too.' });

const delivery = {
  id: z.int(),
  integration: maybeText,
  webhookId: z.string().describe('The `webhook-id` header of each attempt.'),
  model: z.string(),
  record: z.int(),
  event: z.enum(['CREATE', 'UPDATE', 'DELETE']),
  status: z.enum(DELIVERY_STATUSES),
  attempts: count,
  message: maybeText,
  occurredAt: moment,
  triedAt: moment.nullable(),
  nextAttemptAt: moment.nullable(),
  history,
};

export const deliverySummaryJson = z
  .object(delivery)
  .meta({ id: 'DeliverySummary', description: 'One event for one outgoing integration.' });

export const deliveryJson = z
  .object({ ...delivery, execRecords: z.array(recordJson) })
  .meta({ id: 'Delivery', description: 'A delivery, with the exec record of each attempt.' });
