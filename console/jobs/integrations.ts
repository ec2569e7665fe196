import { useModels } from '../http/models.ts';

export const INTEGRATION = 'DynamicIntegration';
export const EXEC_RECORD = 'DynamicIntegrationExecRecord';

/** An incoming request, or an attempt to deliver. */
export interface Exchange {
  id: number;
  integration: string;
  status: string;
  httpMethod: string | null;
  url: string | null;
  requestHeaders: string | null;
  requestBody: string | null;
  responseStatus: number | null;
  responseHeaders: string | null;
  responseBody: string | null;
  message: string | null;
  execLog: string | null;
  attempt: number | null;
  milliseconds: number | null;
  dateCreated: string;
}

export interface Delivery {
  id: number;
  integration: string | null;
  webhookId: string;
  model: string;
  record: number;
  event: 'CREATE' | 'UPDATE' | 'DELETE';
  status: string;
  attempts: number;
  message: string | null;
  occurredAt: string;
  nextAttemptAt: string | null;
  history: string | null;
}

export interface Health {
  id: number;
  name: string;
  type: 'INCOMING' | 'OUTGOING';
  active: boolean;
  disabledReason: string | null;
  username: string | null;
  failingSince: string | null;
  heldUntil: string | null;
  history: string | null;
  deliveries: Record<string, number>;
}

const VERBS = { CREATE: 'created', UPDATE: 'updated', DELETE: 'deleted' };

export const eventOf = ({ model, record, event }: Delivery) => `${model} ${record} ${VERBS[event]}`;

/** One that waits for a later attempt may not change for hours. */
export const isDue = ({ status, nextAttemptAt }: Delivery) =>
  status === 'PENDING' && (!nextAttemptAt || Date.parse(nextAttemptAt) < Date.now() + 10_000);

export function useRights(model: string) {
  return useModels().data?.items.find(({ name }) => name === model)?.rights;
}
