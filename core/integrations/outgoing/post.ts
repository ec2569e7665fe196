// One signed request to a receiver.
import { type Outbound, type Reply, Unanswered } from '../../egress/egress.ts';
import { encodedBody } from '../../egress/headers.ts';
import type { Store } from '../../records/context.ts';
import { isObject } from '../../values/exact-json.ts';
import type { Exchange } from '../exec-records.ts';
import type { Integration } from '../integrations.ts';
import { signingHeaders } from '../signatures.ts';

/** Only the status decides, and the rest is for the exec record. */
const KEPT_BYTES = 32 * 1024;

interface Message {
  webhookId: string;
  headers: Record<string, string>;
  body: unknown;
}

/** A list repeats its name, and an object is JSON. */
function withQuery(url: URL, body: unknown): URL {
  const pairs = Object.entries(isObject(body) ? body : {}).flatMap(([name, value]) =>
    (value === undefined ? [] : [value].flat()).map((item): [string, string] => [
      name,
      typeof item === 'object' && item ? JSON.stringify(item) : String(item ?? ''),
    ]),
  );
  url.search = [url.search.slice(1), String(new URLSearchParams(pairs))].filter(Boolean).join('&');
  return url;
}

function outboundOf({ limits }: Store, integration: Integration, { webhookId, headers, body }: Message): Outbound {
  const { httpMethod: method, info } = integration;
  const url = new URL(integration.url ?? '');
  const sent = method === 'POST' ? encodedBody(body) : undefined;
  const signing = signingHeaders(integration, webhookId, sent?.body ?? '');
  return {
    url: sent ? url : withQuery(url, body),
    method,
    headers: { 'user-agent': 'Millrace', ...(sent && { 'content-type': sent.type }), ...headers, ...signing },
    body: sent?.body,
    milliseconds: (info.timeoutSeconds ?? limits.httpSeconds) * 1000,
    mostBytes: KEPT_BYTES,
  };
}

function faultOf({ status }: Reply): string | undefined {
  if (status >= 200 && status < 300) return undefined;
  return `The receiver answered ${status}.${status >= 300 && status < 400 ? ' Redirects are not followed.' : ''}`;
}

export async function post(
  store: Store,
  integration: Integration,
  message: Message,
  signal?: AbortSignal,
): Promise<Exchange> {
  if (!integration.url)
    return { status: 'FAILED', message: 'The integration has no url, so its logic must return requestNeeded: false.' };
  if (integration.httpMethod === 'GET' && !isObject(message.body))
    return {
      status: 'FAILED',
      message: 'The body of a GET request must be an object, whose entries become the query.',
    };
  const request = outboundOf(store, integration, message);
  const start = performance.now();
  const reply = await store.egress
    .send(request, signal)
    .catch((error: unknown) =>
      error instanceof Unanswered && error.isStaleConnection
        ? store.egress.send(request, signal)
        : Promise.reject(error),
    )
    .catch((error: unknown) => (error instanceof Unanswered ? error : Promise.reject(error)));
  const milliseconds = Math.round(performance.now() - start);
  if (reply instanceof Unanswered) return { status: 'FAILED', request, milliseconds, message: reply.message };
  const fault = faultOf(reply);
  const response = { status: reply.status, headers: reply.headers, body: reply.body.toString() };
  return { status: fault ? 'FAILED' : 'SUCCESS', request, response, milliseconds, message: fault };
}
