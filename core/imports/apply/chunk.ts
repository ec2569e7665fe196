import { setImmediate } from 'node:timers/promises';
import { Turns } from '../../db/turns.ts';
import { IdPool } from '../../records/id-pool.ts';
import { txWith } from '../../records/tx.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Applying, Rows, Tally } from './applying.ts';
import { slicePlanner } from './plan-slice.ts';
import { readAside } from './read-aside.ts';
import { canSift, type Sieve, sift } from './sieve.ts';
import { isStale, readSlice, upsetsSifting } from './slice.ts';
import { updateSieve } from './update-sieve.ts';
import { type Accept, WriteQueue } from './write-queue.ts';
import { Written } from './written.ts';

/** Enough rows to make a statement worth its round trips, and few enough that their objects die young. */
const SLICE_ROWS = 1000;

/** A sieve pays only if it settles most rows, and the rows that follow tend to be like those before. */
function sieveChooser(applying: Applying): (tally: Tally) => Sieve | undefined {
  const forEqual = canSift(applying) ? sift.bind(null, applying) : undefined;
  const forUpdates = updateSieve(applying);
  return ({ rows, unchanged, updated }) => {
    if (forUpdates && updated * 10 > rows && (updated + unchanged) * 2 > rows) return forUpdates;
    return unchanged * 2 >= rows ? forEqual : undefined;
  };
}

/**
 * Applies the rows from `start` to `end`, a slice at a time, and stops early at one that has several records. While Node
 * plans a slice, PostgreSQL writes an earlier one and reads the records of the next.
 * Returns false if it stopped because the database refused a row that others were planned on.
 */
export async function applyChunk(given: Applying, all: Rows, [start, end]: [number, number], accept: Accept) {
  const { writer, plan } = given;
  const { store } = writer.tx;
  const size = Math.min(SLICE_ROWS, Math.ceil(store.limits.batchRows / 4));
  const isLong = end - start > size;
  const tables = isLong ? await given.lookups?.current(writer.tx, plan) : undefined;
  const turns = new Turns(writer.tx);
  const tx = txWith(writer.tx, turns.session);
  const applying = { ...given, writer: { ...writer, tx, ids: new IdPool(tx, writer.model) } };
  const planSlice = slicePlanner(applying);
  const queue = new WriteQueue(writer, turns, accept);
  const written = new Written(plan);
  const sieveAfter = sieveChooser(applying);
  let expectsHooks = false;
  let sieve = applying.tally && sieveAfter(applying.tally);

  // Where this chunk's changes are the transaction's only ones, a second connection can read while the first writes.
  let readsAside = isLong && start === 0 && given.startsTransaction === true && !given.waitingKeys;
  const read = async (rows: ReadRow[]) => {
    const committed = readsAside && (await readAside(applying, rows, { tx, sieve, tables }));
    if (committed) return { slice: committed, sees: 0 };
    readsAside = false;
    return { sees: queue.begun, slice: await readSlice(applying, rows, { tx, sieve, tables }) };
  };
  const readAhead = (from: number) => {
    const now = () => read(all.slice(from, Math.min(from + size, end)));
    // Typing the rows gives Node something to do while the slice before them is with its hooks.
    const reading = expectsHooks ? setImmediate().then(now) : now();
    // Its failure is met when its turn comes.
    reading.catch(() => {});
    return reading;
  };
  const readAgain = async (rows: ReadRow[]) => {
    await queue.drained;
    return readSlice(applying, rows, { tx, sieve: undefined, tables });
  };

  let coming = readAhead(start);
  try {
    for (let [number, next] = [0, start + size]; next - size < end; [number, next] = [number + 1, next + size]) {
      const current = coming;
      if (next < end) coming = readAhead(next);
      let { slice, sees } = await current;
      if (isStale(plan, slice, written, sees)) slice = await readAgain(slice.rows);
      const ahead = Math.max(0, end - next);
      let planned = await planSlice(slice, ahead);
      if (upsetsSifting(plan, slice, planned.changes)) planned = await planSlice(await readAgain(slice.rows), ahead);
      const { results, changes } = planned;
      if (next < end) written.add(number, changes);
      expectsHooks = writer.hooks.some(({ kind }) => kind === changes[0]?.kind);
      const count = (wanted: string) => results.filter(({ outcome }) => outcome === wanted).length;
      sieve = sieveAfter({ rows: results.length, unchanged: count('unchanged'), updated: count('updated') });
      if (!(await queue.add(planned)) || results.length < slice.rows.length || given.isWanted?.aborted) break;
      // Without hooks Node waits for PostgreSQL throughout, and with them only once the last slice is planned.
      if (!expectsHooks || next >= all.length) given.onSlack?.();
    }
  } finally {
    await coming.catch(() => {});
    await queue.drained;
  }
  return queue.drained;
}
