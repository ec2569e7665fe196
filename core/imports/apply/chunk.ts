import { setImmediate } from 'node:timers/promises';
import { sessionOn } from '../../db/session.ts';
import type { Change } from '../../records/change.ts';
import { IdPool } from '../../records/id-pool.ts';
import type { HookNote } from '../../records/journal.ts';
import type { Preparation } from '../../records/preparation.ts';
import { txWith } from '../../records/tx.ts';
import { type Writer, writeEach, writeTogether } from '../../records/write.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Applying, Rows } from './applying.ts';
import { type PlannedSlice, slicePlanner } from './plan-slice.ts';
import type { RowResult } from './row-result.ts';
import { Snapshot } from './snapshot.ts';

/** Enough rows to make a statement worth its round trips, and few enough that their objects die young. */
const SLICE_ROWS = 1000;

type Accept = (result: RowResult) => void;

/**
 * Applies the rows from `start` to `end`, a slice at a time, and stops early at one that has several records. While Node
 * plans a slice, PostgreSQL writes the one before and then reads the records of the one after.
 * Returns false if it stopped because the database refused a row that others were planned on.
 */
export async function applyChunk(applying: Applying, all: Rows, [start, end]: [number, number], accept: Accept) {
  const { writer, plan, lookups } = applying;
  const { tx } = writer;
  const size = Math.min(SLICE_ROWS, Math.ceil(tx.store.limits.batchRows / 4));
  const sliceAt = (from: number) => all.slice(from, Math.min(from + size, end));
  const tables = end - start > size ? await lookups?.current(tx, plan) : undefined;
  const read = (rows: ReadRow[]) => Snapshot.read(tx, plan, rows, { tables });

  let writing = Promise.resolve(true);
  let reading: Promise<Snapshot | undefined> = Promise.resolve(undefined);
  const planSlice = slicePlanner(
    applying,
    inTurn(writer, () => reading),
  );
  try {
    let [rows, nextRows] = [sliceAt(start), sliceAt(start + size)];
    let snapshot = await read(rows);
    for (let next = start + size; ; next += size) {
      const wanted = nextRows;
      reading = writing.then((wentWell) => (wentWell && wanted.length > 0 ? read(wanted) : undefined));
      // Its failure is met below.
      reading.catch(() => {});
      // Lets the query leave, and the server answer its other callers.
      await setImmediate();
      nextRows = sliceAt(next + size);
      const planned = await planSlice(rows, snapshot, Math.max(0, end - next));
      const following = await reading;
      if (!(await writing)) break;
      const handedOver = Promise.withResolvers<void>();
      writing = write({ ...writer, tx: txWith(tx, { onBusy: handedOver.resolve }) }, planned, accept);
      await Promise.race([handedOver.promise, writing]);
      if (!following || planned.results.length < rows.length) break;
      const isStale = planned.changes.some((change) => following.isAffectedBy(change));
      if (isStale && !(await writing)) break;
      [rows, snapshot] = [wanted, isStale ? await read(wanted) : following];
    }
  } finally {
    await reading;
    await writing;
  }
  return writing;
}

async function write(writer: Writer, { results, changes, entangled }: PlannedSlice, accept: Accept): Promise<boolean> {
  if (entangled && !(await writeTogether(writer, changes))) return false;
  const rejections = entangled ? undefined : await writeEach(writer, changes);
  for (const result of results) {
    const problems = rejections?.size && rejections.get(result.change as Change);
    accept(problems ? { row: result.row, outcome: 'failed', problems, notes: notesBeforeWriting(result) } : result);
  }
  return true;
}

/** Planning shares the connection with a write that may be halfway through a savepoint, so its queries wait their turn. */
function inTurn(writer: Writer, turn: () => Promise<unknown>): Preparation {
  const { tx, model } = writer;
  const query = (...args: [string]) => turn().then(() => tx.client.query(...args));
  const client = Object.assign(Object.create(tx.client), { query });
  const waiting = txWith(tx, sessionOn({ ...tx, client }, tx.tenant));
  return { ...writer, tx: waiting, ids: new IdPool(waiting, model) };
}

/** The after-hooks of a row that the database refused would not have run. */
function notesBeforeWriting({ notes }: RowResult): HookNote[] | undefined {
  return notes?.filter(({ hookType }) => hookType.startsWith('BEFORE'));
}
