import type { Generated } from 'kysely';

/** The outbox of webhooks: one event for one integration. */
interface DeliveryTable {
  id: Generated<number>;
  integration: number;
  webhookId: Generated<string>;
  model: number;
  modelName: string;
  record: number;
  event: 'CREATE' | 'UPDATE' | 'DELETE';
  /** JSON: the record as the write left it, and for an update what it changed. */
  data: string;
  occurredAt: Generated<Date>;
  status: Generated<'PENDING' | 'DELIVERED' | 'SKIPPED' | 'FAILED'>;
  attempts: Generated<number>;
  /** Its place in the retry schedule, which a replay resets. */
  failures: Generated<number>;
  /** Set only while it waits for a retry. */
  dueAt: Date | null;
  triedAt: Date | null;
  message: string | null;
  /** What logic answered in a run that wrote, so that the writes are not made again. */
  request: string | null;
}

/** What changes too often to be in the integration's record. */
interface IntegrationStateTable {
  integration: number;
  /** Counts the senders. Only the latest may record what it sent. */
  turn: Generated<number>;
  /** The first failure since the last success. */
  failingSince: Date | null;
  failedAt: Date | null;
  /** Nothing is sent before this, because the receiver seems to be down. */
  heldUntil: Date | null;
  /** Why it is to be disabled, until it has been. */
  verdict: string | null;
  /** Incoming requests in the current minute. */
  countedSince: Generated<Date>;
  requests: Generated<number>;
}

export interface IntegrationTables {
  _deliveries: DeliveryTable;
  _integration_states: IntegrationStateTable;
}
