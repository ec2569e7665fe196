import type { Session } from '../db/session.ts';
import { Turns } from '../db/turns.ts';
import type { Host } from '../sandbox/answers.ts';

/** Well within the time after which PostgreSQL ends an idle transaction. */
export const PING_MILLISECONDS = 15_000;

/**
 * Keeps a transaction open while its script computes for minutes. A longer timeout would do too, but then a frozen
 * process would hold its locks for as long. The pings take turns with the script's calls.
 */
export async function keptAlive<T>(session: Session, host: Host, work: (host: Host) => Promise<T>): Promise<T> {
  const turns = new Turns(session);
  const pings = setInterval(() => turns.session.client.query('select').catch(() => {}), PING_MILLISECONDS);
  try {
    return await work({
      methods: host.methods,
      call: (method, args) => turns.take(() => host.call(method, args)),
      isInTheWay: () => turns.take(async () => (await host.isInTheWay?.()) ?? false),
    });
  } finally {
    clearInterval(pings);
    await turns.take(async () => {});
  }
}
