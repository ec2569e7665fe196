import { setTimeout } from 'node:timers/promises';
import { withSession } from '../../db/session.ts';
import { txWith } from '../../records/tx.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Applying } from './applying.ts';
import { type Reading, readSlice, type Slice } from './slice.ts';

/**
 * The pool may be empty, or the read may queue behind an ALTER TABLE that waits for this very batch.
 * PostgreSQL cannot see that as a deadlock.
 */
const PATIENCE_MILLISECONDS = 1000;

/** Reads what is committed, on a second connection, while the batch's own writes. Returns nothing if it is kept waiting. */
export async function readAside(applying: Applying, rows: ReadRow[], reading: Reading): Promise<Slice | undefined> {
  const { tx } = reading;
  const timer = new AbortController();
  try {
    return await Promise.race([
      withSession(tx.store.pool, tx.tenant, (aside) =>
        readSlice(applying, rows, { ...reading, tx: txWith(tx, aside) }),
      ),
      setTimeout(PATIENCE_MILLISECONDS, undefined, { signal: timer.signal }),
    ]);
  } finally {
    timer.abort(null);
  }
}
