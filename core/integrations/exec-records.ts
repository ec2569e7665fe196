import { copyRows } from '../db/copy.ts';
import { type Session, tableIn } from '../db/session.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';
import { type ExecStatus, INTEGRATION_EXEC_RECORD } from './integration-models.ts';
import type { Integration } from './integrations.ts';
import { Redaction } from './redaction.ts';

const LONGEST_TEXT = 32 * 1024;

type Headers = Record<string, string | string[] | undefined>;

/** What happened in one incoming request, or in one attempt at a delivery. It may hold credentials. */
export interface Exchange {
  status: ExecStatus;
  enableResult?: boolean;
  request?: { method: string; url: URL; headers: Headers; body?: unknown };
  response?: { status: number; headers?: Headers; body: string };
  message?: string;
  log?: string;
  webhookId?: string;
  delivery?: number;
  attempt?: number;
  milliseconds?: number;
  /** For an incoming request that may be repeated: its key, and the whole answer to give again. */
  repeatKey?: string;
  answer?: string;
}

export function execRecordOf(integration: Integration, exchange: Exchange) {
  const { request, response } = exchange;
  const redaction = new Redaction([integration.webhookKey, integration.signingSecret, integration.previousSecret]);
  const bodyOf = (body: unknown) => (typeof body === 'string' ? redaction.body(body) : redaction.json(body));
  const parts = {
    url: request && redaction.url(request.url),
    requestHeaders: request && redaction.json(request.headers),
    requestBody: request?.body === undefined ? undefined : bodyOf(request.body),
    responseHeaders: response?.headers && redaction.json(response.headers),
    responseBody: response && redaction.body(response.body),
  };
  const shown = (text: string | undefined, most = LONGEST_TEXT) => {
    const scrubbed = text && redaction.scrub(text);
    return scrubbed && storable(scrubbed.length > most ? `${scrubbed.slice(0, most)}…` : scrubbed);
  };
  return {
    integration: integration.name,
    type: integration.type,
    createdBy: integration.username,
    lastUpdatedBy: integration.username,
    status: exchange.status,
    enableResult: exchange.enableResult,
    httpMethod: request?.method,
    url: shown(parts.url),
    // Cut short, they would no longer be JSON.
    requestHeaders: shown(parts.requestHeaders, Number.POSITIVE_INFINITY),
    requestBody: shown(parts.requestBody),
    responseStatus: response?.status,
    responseHeaders: shown(parts.responseHeaders, Number.POSITIVE_INFINITY),
    responseBody: shown(parts.responseBody),
    message: shown(exchange.message),
    execLog: shown(exchange.log),
    webhookId: exchange.webhookId,
    delivery: exchange.delivery,
    attempt: exchange.attempt,
    milliseconds: exchange.milliseconds,
    repeatKey: exchange.repeatKey,
    answer: exchange.answer,
  };
}

export type ExecRecord = ReturnType<typeof execRecordOf>;

export async function storeExecRecords(session: Session, records: ExecRecord[]): Promise<void> {
  if (records[0])
    await copyRows(session, tableIn(session, INTEGRATION_EXEC_RECORD.name), Object.keys(records[0]), records);
}
