import type { Request } from 'express';
import { z } from 'zod';
import { withinShare } from '../core/db/shares.ts';
import { Refusal } from '../core/errors.ts';
import { admitWebhook } from '../core/integrations/incoming/admit.ts';
import { receiveWebhook } from '../core/integrations/incoming/receive.ts';
import { route, whileConnected } from './route.ts';

/** Fewer than all webhooks may run together, so that a slow one leaves room for the others. */
const AT_ONCE_FOR_EACH = 3;

const header = (description: string) => z.string().optional().describe(description);

const webhookHeaders = z.object({
  'Idempotency-Key': header('A request that repeats that of one that succeeded runs nothing, and gets its answer.'),
  'webhook-id': header('Counts as an Idempotency-Key, and is signed.'),
  'webhook-timestamp': header('Needed where the integration verifies Standard Webhooks signatures.'),
  'webhook-signature': header('Needed where the integration verifies Standard Webhooks signatures.'),
});

/** The bytes as they were sent, since a signature is over those. */
async function bodyOf(request: Request, mostBytes: number): Promise<Buffer> {
  const tooLarge = new Refusal('tooLarge', 'body_too_large', `This webhook takes at most ${mostBytes} bytes.`);
  if (Number(request.get('Content-Length')) > mostBytes) throw tooLarge;
  if ((request.get('Content-Encoding') ?? 'identity') !== 'identity')
    throw new Refusal('malformed', 'invalid_request', 'Send the body without a Content-Encoding.');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > mostBytes) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function urlOf({ protocol, host, originalUrl }: Request): URL {
  return URL.parse(originalUrl, `${protocol}://${host}`) ?? new URL(originalUrl, 'http://unknown');
}

export const webhookRoutes = (['get', 'post'] as const).map((method) =>
  route({
    method,
    path: '/webhook/:key',
    operationId: `${method}Webhook`,
    summary: 'Runs the incoming integration that has this key',
    open: true,
    params: z.object({ key: z.string() }),
    query: z.looseObject({}).describe("Passed on to the integration's logic."),
    headers: webhookHeaders,
    rawBody: method === 'post' ? 'anything' : undefined,
    answer: z.unknown().describe("What the integration's logic returned, or `{ skipped: true, message }`."),
    refuses: [401, 413, 429],
    async handle(call) {
      const { core, params, request, response } = call;
      const time = new Date();
      const endpoint = await admitWebhook(core, params.key);
      // A link checker's probe must not count as a call.
      if (request.method === 'HEAD') return;
      const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, String(value)]));
      const inbound = {
        method: request.method,
        url: urlOf(request),
        headers,
        time,
        body: await bodyOf(request, endpoint.mostBytes),
      };
      const waiting = whileConnected(call);
      const receive = () => withinShare(core.pool, 'webhooks', waiting, () => receiveWebhook(core, endpoint, inbound));
      const own = `webhook ${endpoint.tenant.id}/${endpoint.integration.id}`;
      const answer = await withinShare(core.pool, own, waiting, receive, AT_ONCE_FOR_EACH).catch((error: unknown) => {
        throw waiting.aborted && error === waiting.reason
          ? new Refusal('unavailable', 'unavailable', 'The server is stopping. Send it again.')
          : error;
      });
      response.type('json').send(answer);
    },
  }),
);
