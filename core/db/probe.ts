import type pg from 'pg';
import { within } from '../within.ts';
import type { Pool } from './pool.ts';

export const PROBE_MILLISECONDS = 2500;

/** A query for monitoring, which gives up soon. A connection that hangs is closed, so probes cannot use up the pool. */
export async function probe<Row extends pg.QueryResultRow>(pool: Pool, text: string): Promise<Row[]> {
  const query = { text, query_timeout: PROBE_MILLISECONDS };
  return (await within(PROBE_MILLISECONDS, pool.query<Row>(query))).rows;
}

/** Callers who come while `look` is under way get its answer too, so that a flood of them costs no more than one. */
export function shared<T>(look: () => Promise<T>): () => Promise<T> {
  let underWay: Promise<T> | undefined;
  return () => {
    underWay ??= look().finally(() => {
      underWay = undefined;
    });
    return underWay;
  };
}
