import { withSession } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { systemActor } from '../../records/actor.ts';
import type { Store } from '../../records/context.ts';
import { transact } from '../../records/tx.ts';
import { type BatchIds, batchIdsOf } from '../batch-ids.ts';
import { familyOf, type ImportRecord, loadImport, rowsDone } from '../import-record.ts';
import { commitBatch } from './batch.ts';
import { IdSet } from './id-ranges.ts';
import { startNextRound } from './next-round.ts';
import { batchesAfterCursor } from './row-source.ts';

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

function remember(seen: IdSet, ids: BatchIds): void {
  for (const ranges of Object.values(ids)) seen.addRanges(ranges);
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
  const seen = new IdSet();
  await withSession(store.pool, tenant, async (session) => {
    // A retried row can overwrite a row of the same file that an earlier run applied.
    const family = familyOf(record);
    const runs = session.db
      .selectFrom('ImportRecord')
      .select('id')
      .where((eb) => eb('id', '=', family).or('family', '=', family));
    for (const run of await runs.execute()) for await (const ids of batchIdsOf(session, run.id)) remember(seen, ids);
  });

  let size = Math.min(store.limits.batchRows, record.reading?.secretColumns.length ? 10 : FIRST_BATCH_ROWS);
  let deadline: number | undefined;
  for await (let rest of batchesAfterCursor(store.pool, tenant, record, () => size)) {
    while (rest.length > 0) {
      signal?.throwIfAborted();
      const began = performance.now();
      deadline ??= began + Math.max(SEGMENT_MILLISECONDS, 20 * (began - startedAt));
      const [expected, batch] = [record, rest.slice(0, size)];
      const done = await transact(
        store,
        systemActor(tenant),
        (tx) => commitBatch(tx, expected, batch, seen),
        record.model,
      );
      if (!done) return nextStep(await load());
      record = done.record;
      remember(seen, done.ids);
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
    await startNextRound(tx, record);
    return 'apply';
  });
}
