import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** A server on loopback that keeps its requests. `answer` gives a status or `{ status, headers, body }`, and may take its time. */
export async function startReceiver(answer = () => 200, { host = '127.0.0.1' } = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => '');
    const { method, url, headers } = request;
    const json = headers['content-type'] === 'application/json' && body ? JSON.parse(body) : undefined;
    const seen = { method, url, headers, body, json, at: performance.now() };
    requests.push(seen);
    const given = (await receiver.answer(seen)) ?? 200;
    const { status = 200, ...more } = typeof given === 'number' ? { status: given } : given;
    seen.status = status;
    response.writeHead(status, more.headers).end(more.body);
  });
  await once(server.listen(0, host), 'listening');
  const { port } = server.address();
  const receiver = {
    url: `http://${host}:${port}/hook`,
    port,
    requests,
    answer,
    stop() {
      server.close();
      server.closeAllConnections();
    },
    start: () => once(server.listen(port, host), 'listening'),
  };
  return receiver;
}
