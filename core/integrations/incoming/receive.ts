import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import { lock } from '../../db/locks.ts';
import { tableIn, withSession } from '../../db/session.ts';
import { isDataFault } from '../../db/sql-states.ts';
import { queryText } from '../../db/text-query.ts';
import { Refusal } from '../../errors.ts';
import { askEnableLogic } from '../../logic/enable-logic.ts';
import { FETCH, fetchMethod } from '../../logic/http-method.ts';
import { logicById, runOnce } from '../../logic/run-logic.ts';
import type { Store, Tx } from '../../records/context.ts';
import { transact } from '../../records/tx.ts';
import { type Exchange, execRecordOf, storeExecRecords } from '../exec-records.ts';
import { INTEGRATION_EXEC_RECORD } from '../integration-models.ts';
import { actorOf } from '../integration-users.ts';
import { commonVariables, type Integration, isInEffect } from '../integrations.ts';
import { faultOfSignature } from '../signatures.ts';
import type { Endpoint } from './admit.ts';
import { byName, parametersIn } from './parameters.ts';

export interface Inbound {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body: Buffer;
  time: Date;
}

/** A request on its way. What it learns stays when its writes are undone. */
interface Reception {
  integration: Integration;
  inbound: Inbound;
  parameters?: unknown;
  enableResult?: boolean;
  lines: string[];
}

/** The sender is told that it failed, and only the exec record says why. */
const FAILURE = 'The integration failed. Its exec record has the cause.';
const REFUSALS: Record<string, number | undefined> = { malformed: 400, unauthenticated: 401 };

class TurnedAway extends Refusal {}

function execRecord(
  reception: Reception,
  ending: Pick<Exchange, 'status' | 'response' | 'message' | 'repeatKey' | 'answer'>,
) {
  const { integration, inbound, parameters, enableResult, lines } = reception;
  const { method, url, headers, body, time } = inbound;
  const isParsed = typeof parameters === 'object' && Object.keys(parameters ?? {}).length > 0;
  return execRecordOf(integration, {
    ...ending,
    enableResult,
    request: { method, url, headers, body: isParsed ? parameters : body.toString() },
    log: lines.join('\n'),
    webhookId: headers['webhook-id'],
    milliseconds: Date.now() - time.getTime(),
  });
}

function skipped(reception: Reception, message: string) {
  const answer = JSON.stringify({ skipped: true, message });
  return {
    answer,
    record: execRecord(reception, { status: 'SKIPPED', message, response: { status: 200, body: answer } }),
  };
}

function variablesOf({ integration, inbound, parameters }: Reception) {
  const { method, url, headers, body, time } = inbound;
  return {
    ...commonVariables(integration),
    parameters,
    query: byName(url.searchParams),
    headers,
    httpMethod: method,
    requestUrl: url.origin + url.pathname,
    requestTime: time.toISOString(),
    rawBody: isUtf8(body) ? body.toString() : null,
    rawBytes: body,
  };
}

/** Holds the key until the transaction ends, so that of two at once the second sees the first. */
async function earlierAnswer(tx: Tx, repeatKey: string): Promise<string | null | undefined> {
  await lock(tx, `webhook/${tx.tenant.id}/${repeatKey}`);
  const query = `select answer from ${tableIn(tx, INTEGRATION_EXEC_RECORD.name)} where "repeatKey" = $1`;
  return (await queryText(tx, query, [repeatKey]))[0]?.[0];
}

async function runLogics(tx: Tx, reception: Reception, repeatKey: string | undefined) {
  const { integration, lines } = reception;
  const variables = variablesOf(reception);
  const terms = { lane: 'incoming', onLog: (line: string) => lines.push(line) } as const;
  const { enabled, isBroken, message: reason } = await askEnableLogic(tx, integration.enableLogic, variables, terms);
  if (isBroken) throw new Refusal('invalid', 'logic_failed', reason ?? '');
  if (integration.enableLogic !== null) reception.enableResult = enabled;
  if (!enabled) {
    if (reason) lines.push(reason);
    return skipped(reception, 'The integration is not enabled for this request.');
  }
  const logic = await logicById(tx, integration.coreLogic ?? 0);
  const milliseconds = tx.store.limits.actionSeconds * 1000;
  const { status, value, data, message } = await runOnce(tx, logic, variables, {
    ...terms,
    milliseconds,
    methods: { [FETCH]: fetchMethod() },
  });
  if (status === 'failed' || status === 'interrupted')
    throw new Refusal('invalid', 'logic_failed', message || 'The logic was interrupted.');
  const answer = JSON.stringify((status === 'warning' ? data : value) ?? {});
  const ending = { message, response: { status: 200, body: answer }, ...(repeatKey && { repeatKey, answer }) };
  return { answer, record: execRecord(reception, { status: 'SUCCESS', ...ending }) };
}

/** The exec record commits with the script's writes, and is what makes a repeated request run once. */
async function perform(tx: Tx, reception: Reception): Promise<string> {
  const { integration, inbound, lines } = reception;
  // A transaction that has lost a race runs again.
  lines.length = 0;
  const key = inbound.headers['webhook-id'] || inbound.headers['idempotency-key'];
  const repeatKey = key ? hash('sha256', `${integration.id}/${key}`) : undefined;
  const earlier = repeatKey && (await earlierAnswer(tx, repeatKey));
  const { answer, record } = earlier
    ? {
        answer: earlier,
        record: execRecord(reception, {
          status: 'SKIPPED',
          message: 'It repeats an earlier request.',
          response: { status: 200, body: earlier },
        }),
      }
    : await runLogics(tx, reception, repeatKey);
  await storeExecRecords(tx, [record]);
  return answer;
}

async function answerOf(store: Store, { tenant }: Endpoint, reception: Reception): Promise<string> {
  const { integration, inbound } = reception;
  const { method, url, headers, body, time } = inbound;
  const fault = integration.verifySignature ? faultOfSignature(integration, headers, body) : undefined;
  if (fault) throw new TurnedAway('unauthenticated', 'invalid_signature', fault);
  const parsing =
    method === 'GET' ? Promise.resolve(byName(url.searchParams)) : parametersIn(body, headers['content-type']);
  const unread = await parsing.then(
    (parameters) => void Object.assign(reception, { parameters }),
    (error: Refusal) => error,
  );
  if (!integration.active || !isInEffect(integration, time)) {
    const { answer, record } = skipped(
      reception,
      `The integration is not ${integration.active ? 'in effect at this date' : 'active'}.`,
    );
    await withSession(store.pool, tenant, (session) => storeExecRecords(session, [record]));
    return answer;
  }
  if (unread) throw new TurnedAway(unread.kind, unread.code, unread.message);
  const actor = await withSession(store.pool, tenant, (session) => actorOf(session, integration));
  return transact(store, actor, (tx) => perform(tx, reception));
}

/** Gives the JSON to answer with. */
export async function receiveWebhook(store: Store, endpoint: Endpoint, inbound: Inbound): Promise<string> {
  const reception: Reception = { integration: endpoint.integration, inbound, lines: [] };
  try {
    return await answerOf(store, endpoint, reception);
  } catch (error) {
    if (!(error instanceof Refusal) && !isDataFault(error)) throw error;
    const isTurnedAway = error instanceof TurnedAway;
    const response = isTurnedAway
      ? { status: REFUSALS[error.kind] ?? 400, body: error.message }
      : { status: 500, body: FAILURE };
    const record = execRecord(reception, {
      status: isTurnedAway ? 'REFUSED' : 'FAILED',
      message: error.message,
      response,
    });
    await withSession(store.pool, endpoint.tenant, (session) => storeExecRecords(session, [record]));
    throw isTurnedAway ? error : new Refusal('failed', 'integration_failed', FAILURE);
  }
}
