import type { Connection } from '../db/session.ts';
import type { Host } from '../sandbox/answers.ts';

/** Well within the time after which PostgreSQL ends an idle transaction. */
export const PING_MILLISECONDS = 15_000;

/**
 * Keeps a transaction open while its script computes for minutes. A longer timeout would do too, but then a frozen
 * process would hold its locks for as long. The pings take turns with the script's calls.
 */
export async function keptAlive<T>({ client }: Connection, host: Host, work: (host: Host) => Promise<T>): Promise<T> {
  let turn: Promise<unknown> = Promise.resolve();
  function inTurn<R>(use: () => Promise<R>): Promise<R> {
    const result = turn.then(use);
    turn = result.catch(() => {});
    return result;
  }
  const pings = setInterval(() => inTurn(() => client.query('select')), PING_MILLISECONDS);
  try {
    return await work({ methods: host.methods, call: (method, args) => inTurn(() => host.call(method, args)) });
  } finally {
    clearInterval(pings);
    await turn;
  }
}
