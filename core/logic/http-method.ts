import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { httpUrl } from '../egress/egress.ts';
import { encodedBody, headersSchema } from '../egress/headers.ts';
import { Refusal } from '../errors.ts';
import { settingOf } from '../limits.ts';
import type { Tx } from '../records/context.ts';
import { withDigitsKept } from '../values/exact-json.ts';
import { type HostMethod, hostMethod } from './host-method.ts';

export const FETCH = 'http.fetch';

/** The script's transaction is idle meanwhile, and PostgreSQL ends one that is for a minute. */
const LONGEST_SECONDS = 45;

const url = z.string().transform((text, context) => {
  const parsed = httpUrl(text);
  if (!parsed) context.addIssue('Expected an http or https URL');
  return parsed ?? z.NEVER;
});

const options = z.strictObject({
  method: z
    .string()
    .toUpperCase()
    .pipe(z.enum(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE']))
    .optional(),
  headers: headersSchema.optional(),
  body: z.unknown().optional(),
  timeoutSeconds: z.number().positive().max(LONGEST_SECONDS).optional(),
});

function parsedJson(text: string | null): unknown {
  try {
    return JSON.parse(text ?? '', withDigitsKept);
  } catch {
    return null;
  }
}

const PARAMETERS = { url, options: options.optional() };

async function send({ store }: Tx, args: z.output<z.ZodObject<typeof PARAMETERS>>, signal?: AbortSignal) {
  const {
    method,
    headers,
    body,
    timeoutSeconds = Math.min(store.limits.httpSeconds, LONGEST_SECONDS),
  } = args.options ?? {};
  const sent = body === undefined || body === null ? undefined : encodedBody(body);
  if (sent && (method === 'GET' || method === 'HEAD'))
    throw new Refusal('invalid', 'invalid_arguments', `A ${method} request cannot have a body.`);
  const reply = await store.egress.send(
    {
      url: args.url,
      method: method ?? (sent ? 'POST' : 'GET'),
      headers: { 'user-agent': 'Millrace', ...(sent && { 'content-type': sent.type }), ...headers },
      body: sent?.body,
      milliseconds: timeoutSeconds * 1000,
      mostBytes: store.limits.responseBytes,
    },
    signal,
  );
  if (reply.isCut)
    throw new Refusal(
      'tooLarge',
      'response_too_large',
      `The answer is larger than ${settingOf('responseBytes')} allows.`,
    );
  const { status } = reply;
  const text = isUtf8(reply.body) ? new TextDecoder().decode(reply.body) : null;
  return {
    status,
    ok: status >= 200 && status < 300,
    headers: { ...reply.headers },
    text,
    json: parsedJson(text),
    data: reply.body,
  };
}

/** For the scripts that may wait for another server. `signal` is the one that stops the script. */
export function fetchMethod(signal?: AbortSignal): HostMethod {
  return hostMethod(PARAMETERS, (tx, args) => send(tx, args, signal));
}

export const refuseFetch: HostMethod = () => {
  const message = `application.${FETCH} is for the core logic of actions, wizard steps and integrations. To tell another system of a write, use an outgoing integration.`;
  throw new Refusal('forbidden', 'no_http', message);
};
