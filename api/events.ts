import type { Response } from 'express';

const KEEP_ALIVE_MILLISECONDS = 15_000;

/** Answers with a server-sent event for each item. `idOf` gives what a client sends back as `Last-Event-ID`. */
export async function sendEvents<T>(
  response: Response,
  items: AsyncIterable<T>,
  toJson: (item: T) => unknown,
  idOf?: (item: T) => number,
): Promise<void> {
  response.writeHead(200, { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' }).flushHeaders();
  const keepAlive = setInterval(() => response.write(':\n\n'), KEEP_ALIVE_MILLISECONDS);
  try {
    for await (const item of items) {
      response.write(`${idOf ? `id: ${idOf(item)}\n` : ''}data: ${JSON.stringify(toJson(item))}\n\n`);
    }
  } finally {
    clearInterval(keepAlive);
  }
}
