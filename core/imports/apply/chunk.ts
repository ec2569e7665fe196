import { setImmediate } from 'node:timers/promises';
import { Turns } from '../../db/turns.ts';
import { IdPool } from '../../records/id-pool.ts';
import { txWith } from '../../records/tx.ts';
import type { Applying, Rows } from './applying.ts';
import { slicePlanner } from './plan-slice.ts';
import { upsetsSifting } from './slice.ts';
import { sliceReader } from './slice-reader.ts';
import { type Accept, WriteQueue } from './write-queue.ts';

/** Enough rows to make a statement worth its round trips, and few enough that their objects die young. */
const SLICE_ROWS = 1000;

/**
 * Applies the rows from `start` to `end`, a slice at a time, and stops early at one that has several records. While Node
 * plans a slice, PostgreSQL writes an earlier one and reads the records of the next.
 * Returns false if it stopped because a slice was planned on a row that the database refused, or on a wrong presumption.
 */
export async function applyChunk(given: Applying, all: Rows, [start, end]: [number, number], accept: Accept) {
  const { writer, plan } = given;
  const { limits, rightOfWay } = writer.tx.store;
  const size = Math.min(SLICE_ROWS, Math.ceil(limits.batchRows / 4));
  const isLong = end - start > size;
  const turns = new Turns(writer.tx);
  const tx = txWith(writer.tx, turns.session);
  const ids = new IdPool(tx, writer.model);
  const applying = { ...given, writer: { ...writer, tx, ids } };
  const planSlice = slicePlanner(applying);
  const queue = new WriteQueue(writer, turns, accept);
  const reader = await sliceReader(applying, queue, { isLong, isFirst: start === 0 });
  let expectsHooks = false;

  const readAhead = (from: number) => {
    const now = () => reader.read(all.slice(from, Math.min(from + size, end)));
    // Typing the rows gives Node something to do while the slice before them is with its hooks.
    const reading = expectsHooks ? setImmediate().then(now) : now();
    // Its failure is met when its turn comes.
    reading.catch(() => {});
    return reading;
  };

  if (isLong && given.expectsNewKeys) await ids.drawAhead(end - start);
  let coming = readAhead(start);
  try {
    for (let [number, next] = [0, start + size]; next - size < end; [number, next] = [number + 1, next + size]) {
      if (isLong) await rightOfWay.give();
      const current = coming;
      if (next < end) coming = readAhead(next);
      const slice = await reader.current(await current);
      const ahead = Math.max(0, end - next);
      let planned = await planSlice(slice, ahead);
      if (upsetsSifting(plan, slice, planned.changes))
        planned = await planSlice(await reader.readAgain(slice.rows), ahead);
      const { results, changes } = planned;
      if (next < end) reader.follow(number, results, changes);
      expectsHooks = writer.hooks.some(({ kind }) => kind === changes[0]?.kind);
      if (!(await queue.add(planned)) || results.length < slice.rows.length || given.isWanted?.aborted) break;
      // Without hooks Node waits for PostgreSQL throughout, and with them only once the last slice is planned.
      if (!expectsHooks || next >= all.length) given.onSlack?.();
    }
  } finally {
    await Promise.allSettled([coming, ids.drawing]);
    await queue.drained;
  }
  return queue.drained;
}
