import { tableIn } from '../db/session.ts';
import type { Tx } from '../records/context.ts';

/** Removes a bounded amount of what is older than `cutoff`, and says whether it found any. */
export type Batch = (tx: Tx, cutoff: Date) => Promise<boolean>;

/**
 * Locks some rows of a table that meet a condition, in which the row is `t` and the cutoff is `$1`. Rows that others
 * hold are left for the next time.
 */
export async function lockExpired(tx: Tx, table: string, condition: string, cutoff: Date, most: number) {
  const expired = `select t.id from ${tableIn(tx, table)} t where (${condition})`;
  const ids = async (query: string, value: unknown) =>
    (await tx.client.query<{ id: number }>(query, [cutoff, value])).rows.map(({ id }) => id);
  const locked = await ids(`${expired} limit $2 for update of t skip locked`, most);
  // A job may have come to need one between that query's snapshot and its lock.
  return locked.length === 0 ? [] : ids(`${expired} and t.id = any($2)`, locked);
}

export async function deleteRows(tx: Tx, table: string, ids: number[]): Promise<boolean> {
  await tx.client.query(`delete from ${tableIn(tx, table)} where id = any($1)`, [ids]);
  return ids.length > 0;
}
