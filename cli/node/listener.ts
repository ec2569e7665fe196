import { once } from 'node:events';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { identify } from '../../api/request-id.ts';
import { CommandError } from '../command-error.ts';

const IDLE_MILLISECONDS = 120_000;
/** From the beginning of a stop until requests are cut off: a little more than a sync action may take by default. */
export const GRACE_MILLISECONDS = 22_000;

export interface Listener {
  url: string;
  /** Aborts when a request that comes now should stop waiting for news, and answer with what it has. */
  readonly hurry: AbortSignal;
  handleWith(handler: RequestListener): void;
  /** Waits for the requests in flight. New ones are still served, since a load balancer has yet to hear of the stop. */
  drain(): Promise<void>;
  close(): Promise<void>;
}

const starting: RequestListener = (request, response) => {
  identify(request, response);
  const detail = 'Millrace is starting.';
  const problem = {
    type: 'about:blank',
    title: 'Service Unavailable',
    status: 503,
    code: 'not_ready',
    detail,
    problems: [{ column: null, code: 'starting', message: detail }],
  };
  response
    .writeHead(503, { 'Content-Type': 'application/problem+json', 'Retry-After': 1 })
    .end(JSON.stringify(problem));
};

/** Takes the port before anything slow starts, so that a busy one is reported at once. */
export async function listen(host: string, port: number, setting = '--port or PORT'): Promise<Listener> {
  let handler = starting;
  let hurry = new AbortController();
  let deadline: number | undefined;
  const inFlight = new Set<ServerResponse>();
  // A large upload may take any time, as long as it keeps moving.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 }, (request, response) => {
    inFlight.add(response.once('close', () => inFlight.delete(response)));
    // The client's next request then goes to another node, not into a connection that is about to close.
    if (deadline) response.setHeader('Connection', 'close');
    handler(request, response);
  });
  server.setTimeout(IDLE_MILLISECONDS);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new CommandError(
      code === 'EADDRINUSE'
        ? `Port ${port} on ${host} is in use. Stop what is using it, or choose another with ${setting}.`
        : `Cannot listen on port ${port} of ${host}: ${message}.`,
    );
  }
  const windDown = () => {
    deadline ??= performance.now() + GRACE_MILLISECONDS;
    for (const response of inFlight) if (!response.headersSent) response.setHeader('Connection', 'close');
    hurry.abort();
    return deadline;
  };
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return {
    url: `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${(server.address() as AddressInfo).port}`,
    get hurry() {
      return hurry.signal;
    },
    handleWith(next) {
      handler = next;
    },
    async drain() {
      windDown();
      // A client that asks again may wait until the close. It would else ask in a loop.
      hurry = new AbortController();
      await Promise.allSettled([...inFlight].map((response) => once(response, 'close')));
    },
    async close() {
      if (!server.listening) return;
      const end = windDown();
      const closing = setInterval(
        () => (performance.now() > end ? server.closeAllConnections() : server.closeIdleConnections()),
        50,
      );
      await once(server.close(), 'close');
      clearInterval(closing);
    },
  };
}
