import type { Change } from '../../records/change.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Applying, Tally } from './applying.ts';
import { canPresumeKeys } from './presumed-keys.ts';
import { readAside } from './read-aside.ts';
import type { RowResult } from './row-result.ts';
import { equalSieve, type Sieve } from './sieve.ts';
import { isStale, readSlice, type Slice } from './slice.ts';
import { updateSieve } from './update-sieve.ts';
import type { WriteQueue } from './write-queue.ts';
import { Written } from './written.ts';

/** A slice, and the number of the first slice whose changes it may have missed. */
export interface ReadSlice {
  slice: Slice;
  sees: number;
}

/** A sieve pays only if it settles most rows, and the rows that follow tend to be like those before. */
function sieveChooser(applying: Applying): (tally: Tally) => Sieve | undefined {
  const forEqual = equalSieve(applying);
  const forUpdates = updateSieve(applying);
  return ({ rows, unchanged, updated }) => {
    if (forUpdates && updated * 10 > rows && (updated + unchanged) * 2 > rows) return forUpdates;
    return unchanged * 2 >= rows ? forEqual : undefined;
  };
}

/** Reads the records of a chunk's slices, in the cheapest way that the rows so far suggest. */
export async function sliceReader(applying: Applying, queue: WriteQueue, { isLong = false, isFirst = false }) {
  const { plan, writer, waitingKeys, tally } = applying;
  const { tx } = writer;
  const tables = isLong ? await applying.lookups?.current(tx, plan) : undefined;
  const presumesKeys = isLong && applying.expectsNewKeys === true && (await canPresumeKeys(applying));
  const asksNothing = presumesKeys && plan.columns.every((column) => !column.lookup || tables?.has(column));
  const written = new Written(plan);
  const sieveAfter = sieveChooser(applying);
  let sieve = tally && sieveAfter(tally);
  // Where this chunk's changes are the transaction's only ones, a second connection can read while the first writes.
  let readsAside = isLong && isFirst && applying.startsTransaction === true && !waitingKeys && !asksNothing;

  const readAgain = async (rows: ReadRow[]) => {
    await queue.drained;
    return readSlice(applying, rows, { tx, sieve: undefined, tables });
  };
  return {
    readAgain,
    async read(rows: ReadRow[]): Promise<ReadSlice> {
      const reading = { tx, sieve, tables, presumesKeys };
      const committed = readsAside && (await readAside(applying, rows, reading));
      if (committed) return { slice: committed, sees: 0 };
      readsAside = false;
      return { sees: queue.begun, slice: await readSlice(applying, rows, reading) };
    },
    /** The slice, or a new reading of its rows if the slices before it have made it stale. */
    current({ slice, sees }: ReadSlice): Slice | Promise<Slice> {
      return !presumesKeys && isStale(plan, slice, written, sees) ? readAgain(slice.rows) : slice;
    },
    /** Hears of each planned slice that another follows. */
    follow(number: number, results: RowResult[], changes: Change[]): void {
      if (presumesKeys) return;
      written.add(number, changes);
      const count = (wanted: string) => results.filter(({ outcome }) => outcome === wanted).length;
      sieve = sieveAfter({ rows: results.length, unchanged: count('unchanged'), updated: count('updated') });
    },
  };
}
