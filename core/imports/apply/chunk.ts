import { setImmediate } from 'node:timers/promises';
import { Turns } from '../../db/turns.ts';
import type { Change } from '../../records/change.ts';
import { IdPool } from '../../records/id-pool.ts';
import type { HookNote } from '../../records/journal.ts';
import { txWith } from '../../records/tx.ts';
import { type Writer, writeEach, writeTogether } from '../../records/write.ts';
import type { Applying, Rows } from './applying.ts';
import { type PlannedSlice, slicePlanner } from './plan-slice.ts';
import type { RowResult } from './row-result.ts';
import { canSift } from './sieve.ts';
import { isStale, readSlice, upsetsSifting } from './slice.ts';

/** Enough rows to make a statement worth its round trips, and few enough that their objects die young. */
const SLICE_ROWS = 1000;

type Accept = (result: RowResult) => void;

/**
 * Applies the rows from `start` to `end`, a slice at a time, and stops early at one that has several records. While Node
 * plans a slice, PostgreSQL writes the one before and then reads the records of the one after.
 * Returns false if it stopped because the database refused a row that others were planned on.
 */
export async function applyChunk(given: Applying, all: Rows, [start, end]: [number, number], accept: Accept) {
  const { writer, plan, lookups } = given;
  const size = Math.min(SLICE_ROWS, Math.ceil(writer.tx.store.limits.batchRows / 4));
  const tables = end - start > size ? await lookups?.current(writer.tx, plan) : undefined;
  const turns = new Turns(writer.tx);
  const tx = txWith(writer.tx, turns.session);
  const applying = { ...given, writer: { ...writer, tx, ids: new IdPool(tx, writer.model) } };
  const planSlice = slicePlanner(applying);
  const isSiftable = canSift(applying);
  let sifts = isSiftable && applying.expectsUnchanged === true;
  const readAt = (from: number) => {
    const slice = readSlice(applying, all.slice(from, Math.min(from + size, end)), sifts, tables);
    // Its failure is met when its turn comes.
    slice.catch(() => {});
    return slice;
  };

  let coming = readAt(start);
  let writing = Promise.resolve(true);
  let unseen: Change[] = [];
  try {
    for (let next = start + size; next - size < end; next += size) {
      const current = coming;
      if (next < end) coming = readAt(next);
      let slice = await current;
      // Lets the next query leave, and the server answer its other callers.
      await setImmediate();
      if (isStale(applying, slice, unseen)) slice = await readSlice(applying, slice.rows, sifts, tables);
      const ahead = Math.max(0, end - next);
      let planned = await planSlice(slice, ahead);
      if (upsetsSifting(applying, slice, planned.changes))
        planned = await planSlice(await readSlice(applying, slice.rows, false, tables), ahead);
      if (!(await writing)) break;

      const { results, changes } = planned;
      const handedOver = Promise.withResolvers<void>();
      const write = () =>
        writeSlice({ ...writer, tx: txWith(writer.tx, { onBusy: handedOver.resolve }) }, planned, accept);
      writing = changes.length > 0 ? turns.take(write) : write();
      await Promise.race([handedOver.promise, writing]);
      if (results.length < slice.rows.length) break;
      sifts = isSiftable && results.filter(({ outcome }) => outcome === 'unchanged').length * 2 > results.length;
      unseen = changes;
    }
  } finally {
    await coming.catch(() => {});
    await writing;
  }
  return writing;
}

async function writeSlice(
  writer: Writer,
  { results, changes, entangled }: PlannedSlice,
  accept: Accept,
): Promise<boolean> {
  if (entangled && !(await writeTogether(writer, changes))) return false;
  const rejections = entangled ? undefined : await writeEach(writer, changes);
  for (const result of results) {
    const problems = rejections?.size && rejections.get(result.change as Change);
    accept(problems ? { row: result.row, outcome: 'failed', problems, notes: notesBeforeWriting(result) } : result);
  }
  return true;
}

/** The after-hooks of a row that the database refused would not have run. */
function notesBeforeWriting({ notes }: RowResult): HookNote[] | undefined {
  return notes?.filter(({ hookType }) => hookType.startsWith('BEFORE'));
}
