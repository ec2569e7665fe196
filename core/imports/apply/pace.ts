import type { Tenant } from '../../db/tables.ts';
import type { Store } from '../../records/context.ts';
import { hasRowsLeft, type ImportRecord, yieldsToWaiters } from '../import-record.ts';
import type { SourceRow } from '../source-row.ts';
import { batchesAfterCursor, leadingRows } from './row-source.ts';

/** A batch holds its model's lock, so batches grow and shrink to take about this long. */
const BATCH_MILLISECONDS = 800;
/** For a batch that ends early when someone waits for it. */
const YIELDING_BATCH_MILLISECONDS = 2400;
const FIRST_BATCH_ROWS = 200;

/** Hashing makes a row with a secret a thousand times as slow as others. */
export function firstBatchRows({ limits }: Store, { reading }: ImportRecord): number {
  return Math.min(limits.batchRows, reading?.secretColumns.length ? 10 : FIRST_BATCH_ROWS);
}

/** It calls `onSlack` when Node has time to read the next batch. */
type Commit = (expected: ImportRecord, batch: SourceRow[], onSlack: () => void) => Promise<ImportRecord | undefined>;

/** Commits the round's batches from the cursor on, and yields the import after each. It ends early if `commit` gives none. */
export async function* runBatches(
  store: Store,
  tenant: Tenant,
  start: ImportRecord,
  commit: Commit,
): AsyncGenerator<ImportRecord> {
  let [record, size] = [start, firstBatchRows(store, start)];
  const milliseconds = yieldsToWaiters(start) ? YIELDING_BATCH_MILLISECONDS : BATCH_MILLISECONDS;
  let rest: SourceRow[] = [];
  let latestRead = 0;
  const batches = batchesAfterCursor(store, tenant, start, () => size);
  let coming: Promise<IteratorResult<SourceRow[], void>> | undefined;
  const readAhead = () => {
    coming ??= batches.next();
    // Its failure is met when its turn comes.
    coming.catch(() => {});
    return coming;
  };
  try {
    for (;;) {
      // A few rows left over would cost as much to commit as a whole batch, so they join the next.
      if (rest.length * 2 <= Math.min(size, latestRead)) {
        const more = (await readAhead()).value ?? [];
        [rest, latestRead, coming] = [rest.concat(more), more.length, undefined];
      }
      if (rest.length === 0) break;
      const began = performance.now();
      const next = await commit(record, leadingRows(rest, size), readAhead);
      if (!next) return;
      const applied = rest.findLastIndex(({ position }) => position === next.cursor) + 1;
      const fitting = Math.ceil((applied * milliseconds) / (performance.now() - began));
      [record, rest, size] = [next, rest.slice(applied), Math.min(store.limits.batchRows, applied * 8, fitting)];
      yield record;
    }
  } finally {
    await batches.return(undefined);
  }
  if (hasRowsLeft(record)) throw new Error(`Import ${record.id} has fewer rows than it counted`);
}
