import { withSession } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { systemActor } from '../../records/actor.ts';
import type { Store } from '../../records/context.ts';
import { transact } from '../../records/tx.ts';
import { hasRowsLeft, type ImportRecord, loadImport, runsWhole } from '../import-record.ts';
import { undoSegment } from '../undo/segment.ts';
import { commitBatch } from './batch.ts';
import { LookupTables } from './lookup-tables.ts';
import { startNextRound } from './next-round.ts';
import { runBatches } from './pace.ts';
import { SeenRecords } from './seen-records.ts';
import { applyWhole } from './whole.ts';

/** What an import's workflow does next. */
export type ImportStep = 'inspect' | 'apply' | 'order' | 'pause' | 'finish';

/** A segment gives its worker back after this long, or after twenty times what it took to find its first row. */
const SEGMENT_MILLISECONDS = 60_000;

export function nextStep(record: ImportRecord): ImportStep {
  if (record.finishedAt) return 'finish';
  if (record.status === 'PAUSED') return 'pause';
  if (!record.startedAt) return 'inspect';
  // Counts say nothing of an import that runs whole: until it has ended, none of its rows is written.
  if (runsWhole(record) || hasRowsLeft(record)) return 'apply';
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
  const record = await load();
  if (nextStep(record) !== 'apply') return nextStep(record);
  if (record.undoOf !== null) await undoSegment(store, tenant, record, signal);
  else if (runsWhole(record)) await applyWhole(store, tenant, record, signal);
  else await applyBatches(store, tenant, record, signal);
  return nextStep(await load());
}

async function applyBatches(store: Store, tenant: Tenant, record: ImportRecord, signal?: AbortSignal): Promise<void> {
  const startedAt = performance.now();
  const seen = await withSession(store.pool, tenant, (session) => SeenRecords.load(session, record));
  const lookups = new LookupTables();
  let deadline = 0;
  const batches = runBatches(store, tenant, record, async (expected, batch, onSlack) => {
    signal?.throwIfAborted();
    deadline ||= performance.now() + Math.max(SEGMENT_MILLISECONDS, 20 * (performance.now() - startedAt));
    const done = await transact(
      store,
      systemActor(tenant),
      (tx) => commitBatch(tx, tx, expected, batch, { seen, lookups, onSlack }),
      record.model,
    );
    if (done) seen.add(done.ids);
    return done?.record;
  });
  for await (const _ of batches) if (performance.now() > deadline) break;
}

export function orderWaitingRows(store: Store, tenant: Tenant, id: number): Promise<ImportStep> {
  return transact(store, systemActor(tenant), async (tx) => {
    const record = await loadImport(tx, id, { lock: true });
    if (nextStep(record) !== 'order') return nextStep(record);
    await startNextRound({ tx, books: tx, record });
    return 'apply';
  });
}
