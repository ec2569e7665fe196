import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CommandError } from '../command-error.ts';

const IDLE_MILLISECONDS = 120_000;
const GRACE_MILLISECONDS = 5000;

export interface Listener {
  url: string;
  handleWith(handler: RequestListener): void;
  close(): Promise<void>;
}

const starting: RequestListener = (_request, response) => {
  const problem = {
    type: 'about:blank',
    title: 'Service Unavailable',
    status: 503,
    code: 'not_ready',
    detail: 'Millrace is starting.',
  };
  response
    .writeHead(503, { 'Content-Type': 'application/problem+json', 'Retry-After': 1 })
    .end(JSON.stringify(problem));
};

/** Takes the port before anything slow starts, so that a busy one is reported at once. */
export async function listen(host: string, port: number): Promise<Listener> {
  let handler = starting;
  // A large upload may take any time, as long as it keeps moving.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 }, (request, response) =>
    handler(request, response),
  );
  server.setTimeout(IDLE_MILLISECONDS);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new CommandError(
      code === 'EADDRINUSE'
        ? `Port ${port} on ${host} is in use. Stop what is using it, or choose another with --port or PORT.`
        : `Cannot listen on port ${port} of ${host}: ${message}.`,
    );
  }
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return {
    url: `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${(server.address() as AddressInfo).port}`,
    handleWith(next) {
      handler = next;
    },
    async close() {
      if (!server.listening) return;
      const idle = setInterval(() => server.closeIdleConnections(), 50);
      const overdue = setTimeout(() => server.closeAllConnections(), GRACE_MILLISECONDS);
      await once(server.close(), 'close');
      clearInterval(idle);
      clearTimeout(overdue);
    },
  };
}
