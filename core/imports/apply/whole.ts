import { lock } from '../../db/locks.ts';
import { type Session, transaction } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { systemActor } from '../../records/actor.ts';
import type { Store, Tx } from '../../records/context.ts';
import { attempt, keepJournal, transact } from '../../records/tx.ts';
import { endImport, forgetOutcomes, statusByCounts } from '../finish.ts';
import {
  hasRowsLeft,
  type ImportRecord,
  importTopic,
  isDryRun,
  loadImport,
  optionsOf,
  updateImport,
} from '../import-record.ts';
import { commitBatch } from './batch.ts';
import { LookupTables } from './lookup-tables.ts';
import { startNextRound } from './next-round.ts';
import { type Settled, settle } from './open-rows.ts';
import { runBatches } from './pace.ts';
import { SeenRecords } from './seen-records.ts';
import { endAsUndone } from './undone-file.ts';

const ROLL_BACK = Symbol('roll back');

/** A transaction on a second connection, so that progress shows while no record does. */
type Books = <T>(work: (session: Session) => Promise<T>) => Promise<T>;

/** A dry run or an atomic import: the usual batches, in one transaction. After a crash it starts over. */
export async function applyWhole(
  store: Store,
  tenant: Tenant,
  { id, model }: ImportRecord,
  signal?: AbortSignal,
): Promise<void> {
  const books: Books = (work) => transaction(store.pool, tenant, work);
  let last: ImportRecord | undefined;
  const whileUntouched = async (session: Session) => {
    const record = await loadImport(session, id, { lock: true });
    return record.version === last?.version ? record : undefined;
  };
  const run = async (tx: Tx) => {
    await lock(tx, importTopic(tenant, id));
    const settled: Settled[] = [];
    last = await runRounds(tx, books, await books((session) => startOver(session, id)), settled, signal);
    const record = last && !isDryRun(last) && statusByCounts(last) === 'SUCCESS' && (await whileUntouched(tx));
    if (!record) throw ROLL_BACK;
    for (const rows of settled) await settle(tx, record, rows);
    // The final status commits with the records, which is what keeps a repeated activity from writing them again.
    await endImport(tx, record, 'SUCCESS');
  };
  try {
    return await transact(store, systemActor(tenant), run, model);
  } catch (error) {
    if (error !== ROLL_BACK) throw error;
  }
  await books(async (session) => {
    const record = await whileUntouched(session);
    if (!record) return;
    const status = statusByCounts(record);
    if (status !== 'SUCCESS' && optionsOf(record).atomic) await endAsUndone(store, session, record);
    else await endImport(session, record, status);
  });
}

async function startOver(session: Session, id: number): Promise<ImportRecord | undefined> {
  const record = await loadImport(session, id, { lock: true });
  if (record.status !== 'RUNNING') return undefined;
  if (record.round === 0 && record.cursor === 0) return record;
  const { db } = session;
  await db.deleteFrom('_import_queue').where('import', '=', id).where('round', '>', 0).execute();
  const queued = db.selectFrom('_import_queue').select(db.fn.countAll<number>().as('total')).where('import', '=', id);
  const { total } = record.retryOf === null ? record : await queued.executeTakeFirstOrThrow();
  await forgetOutcomes(session, record);
  return updateImport(session, id, { total, round: 0, cursor: 0 }, 'Starting over, since nothing was written yet.');
}

/** Gives the import once its last row is done, or nothing if it was cancelled or taken over. */
async function runRounds(
  tx: Tx,
  books: Books,
  start: ImportRecord | undefined,
  settled: Settled[],
  signal?: AbortSignal,
) {
  if (!start) return undefined;
  const { store, tenant, journal } = tx;
  const seen = await books((session) => SeenRecords.load(session, start));
  const lookups = new LookupTables();
  for (let record = start; ; ) {
    const batches = runBatches(store, tenant, record, async (expected, batch, onSlack) => {
      signal?.throwIfAborted();
      // The second connection repeats a batch that loses a race, so its records must go back too.
      const done = await books((session) =>
        attempt(tx, () => commitBatch(tx, session, expected, batch, { seen, lookups, onSlack })),
      );
      await keepJournal(store, tx.actor, { ...journal, notes: journal.notes.splice(0) });
      if (!done) return undefined;
      seen.add(done.ids);
      settled.push(done.settled);
      return done.record;
    });
    for await (const latest of batches) record = latest;
    if (hasRowsLeft(record)) return undefined;
    if (record.waiting === 0) return record;
    const { id, version } = record;
    const next = await books(async (session) => {
      const now = await loadImport(session, id, { lock: true });
      return now.version === version ? startNextRound({ tx, books: session, record: now }) : undefined;
    });
    if (!next) return undefined;
    record = next;
  }
}
