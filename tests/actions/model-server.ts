import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

/** Speaks OpenAI's chat completions protocol. It takes its answers from `script` first, and then counts the turns. */
export async function startModelServer() {
  const [requests, script] = [[], []];
  const server = createServer(async (request, response) => {
    const body = await json(request);
    requests.push({ path: request.url, authorization: request.headers.authorization, ...body });
    const { status = 200, headers, error, finish = 'stop', breaks, hangs } = script.shift() ?? {};
    if (breaks) return void request.socket.destroy();
    if (hangs) return;
    const message = { role: 'assistant', content: `answer to ${body.messages.length}` };
    const answer = {
      object: 'chat.completion',
      model: body.model,
      choices: [{ index: 0, message, finish_reason: finish }],
    };
    response.writeHead(status, { 'Content-Type': 'application/json', ...headers });
    response.end(JSON.stringify(status === 200 && !error ? answer : { error: { message: error ?? 'busy' } }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/v1/`,
    requests,
    script,
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}
