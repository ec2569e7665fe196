import type { Connection } from './session.ts';

export type LockMode = 'shared' | 'exclusive';

const LOCK_FUNCTIONS = { shared: 'pg_advisory_xact_lock_shared', exclusive: 'pg_advisory_xact_lock' };

/** Takes a named lock until the transaction ends. */
export async function lock({ client }: Connection, name: string, mode: LockMode = 'exclusive'): Promise<void> {
  await client.query(`select ${LOCK_FUNCTIONS[mode]}(hashtextextended($1, 0))`, [`millrace/${name}`]);
}

/** Runs `work` outside any transaction, unless another connection is running work of the same name. */
export async function unlessRunning({ client }: Connection, name: string, work: () => Promise<void>): Promise<void> {
  const key = [`millrace/${name}`];
  const { rows } = await client.query('select pg_try_advisory_lock(hashtextextended($1, 0)) as taken', key);
  if (!rows[0]?.taken) return;
  try {
    await work();
  } finally {
    await client.query('select pg_advisory_unlock(hashtextextended($1, 0))', key);
  }
}
