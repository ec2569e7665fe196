import { setTimeout } from 'node:timers/promises';
import type { Pool } from './pool.ts';
import type { Connection } from './session.ts';
import { queryCount } from './text-query.ts';

/** Two transactions that want the same lock each get this long at least. */
const TURN_MILLISECONDS = 400;
const POLL_MILLISECONDS = 150;

const waitersFor = (pid: string) =>
  `select from pg_locks where not granted and ${pid} = any(pg_blocking_pids(pid)) limit 1`;

/** Whether another transaction is waiting for a lock that this connection holds. */
export async function hasWaiters({ client }: Connection): Promise<boolean> {
  return (await client.query(waitersFor('pg_backend_pid()'))).rowCount === 1;
}

/** Runs `work`, whose signal aborts when another transaction is waiting for a lock that this connection holds. */
export async function mindingWaiters<T>(
  pool: Pool,
  holder: Connection,
  work: (isWanted: AbortSignal) => Promise<T>,
): Promise<T> {
  const pid = await queryCount(holder, 'select pg_backend_pid()');
  const [wanted, done] = [new AbortController(), new AbortController()];
  const watch = async () => {
    await setTimeout(TURN_MILLISECONDS, undefined, { signal: done.signal });
    while ((await pool.query(waitersFor('$1'), [pid])).rowCount === 0)
      await setTimeout(POLL_MILLISECONDS, undefined, { signal: done.signal });
  };
  // Where it cannot tell, someone may be waiting.
  void watch()
    .catch(() => {})
    .then(() => wanted.abort());
  try {
    return await work(wanted.signal);
  } finally {
    done.abort();
  }
}
