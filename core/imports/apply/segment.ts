import { withSession } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { systemActor } from '../../records/actor.ts';
import type { Store } from '../../records/context.ts';
import { transact } from '../../records/tx.ts';
import { type ImportRecord, loadImport, rowsDone } from '../import-record.ts';
import { commitBatch } from './batch.ts';
import { startNextRound } from './next-round.ts';
import { batchesAfterCursor, leadingRows } from './row-source.ts';
import { SeenRecords } from './seen-records.ts';

/** What an import's workflow does next. */
export type ImportStep = 'inspect' | 'apply' | 'order' | 'pause' | 'finish';

/** A batch holds its model's lock, so batches grow and shrink to take about this long. */
const BATCH_MILLISECONDS = 400;
const FIRST_BATCH_ROWS = 200;

/** A segment gives its worker back after this long, or after twenty times what it took to find its first row. */
const SEGMENT_MILLISECONDS = 60_000;

export function nextStep(record: ImportRecord): ImportStep {
  if (record.finishedAt) return 'finish';
  if (record.status === 'PAUSED') return 'pause';
  if (!record.startedAt) return 'inspect';
  if (rowsDone(record) + record.waiting < record.total) return 'apply';
  return record.waiting > 0 ? 'order' : 'finish';
}

/** Applies batches from the cursor on, until the round ends, the import stops running or the time is up. */
export async function applySegment(
  store: Store,
  tenant: Tenant,
  id: number,
  signal?: AbortSignal,
): Promise<ImportStep> {
  const load = () => withSession(store.pool, tenant, (session) => loadImport(session, id));
  let record = await load();
  if (nextStep(record) !== 'apply') return nextStep(record);
  const startedAt = performance.now();
  const seen = await withSession(store.pool, tenant, (session) => SeenRecords.load(session, record));

  let size = Math.min(store.limits.batchRows, record.reading?.secretColumns.length ? 10 : FIRST_BATCH_ROWS);
  let deadline: number | undefined;
  for await (let rest of batchesAfterCursor(store, tenant, record, () => size)) {
    while (rest.length > 0) {
      signal?.throwIfAborted();
      const began = performance.now();
      deadline ??= began + Math.max(SEGMENT_MILLISECONDS, 20 * (began - startedAt));
      const [expected, batch] = [record, leadingRows(rest, size)];
      const done = await transact(
        store,
        systemActor(tenant),
        (tx) => commitBatch(tx, tx, expected, batch, seen),
        record.model,
      );
      if (!done) return nextStep(await load());
      record = done.record;
      seen.add(done.ids);
      const ended = performance.now();
      if (ended > deadline) return nextStep(record);
      const applied = batch.findIndex(({ position }) => position === done.record.cursor) + 1;
      rest = rest.slice(applied);
      size = Math.min(store.limits.batchRows, applied * 8, Math.ceil((applied * BATCH_MILLISECONDS) / (ended - began)));
    }
  }
  if (nextStep(record) === 'apply') throw new Error(`Import ${id} has fewer rows than it counted`);
  return nextStep(record);
}

export function orderWaitingRows(store: Store, tenant: Tenant, id: number): Promise<ImportStep> {
  return transact(store, systemActor(tenant), async (tx) => {
    const record = await loadImport(tx, id, { lock: true });
    if (nextStep(record) !== 'order') return nextStep(record);
    await startNextRound({ tx, books: tx, record });
    return 'apply';
  });
}
