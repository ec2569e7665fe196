import { type LockMode, lock } from '../db/locks.ts';
import { type Session, transaction, withSavepoint } from '../db/session.ts';
import { StaleRead } from '../db/sql-states.ts';
import { lockCatalog } from '../models/catalog.ts';
import type { Catalog, Model } from '../models/model.ts';
import type { Actor } from './actor.ts';
import type { Store, Tx } from './context.ts';
import type { Journal } from './journal.ts';

/** A record changed between a script's read and its write. Only `transact` makes it a StaleRead, which a save might catch. */
export class Overtaken extends Error {}

export function txOn(session: Session, store: Store, actor: Actor, catalog: Catalog): Tx {
  return { ...session, store, actor, catalog, origin: 'user', journal: { notes: [] } };
}

/** The same transaction under other terms. Both see a new catalog when either makes one. */
export function txWith(tx: Tx, terms: Partial<Omit<Tx, 'catalog'>>): Tx {
  return {
    ...tx,
    ...terms,
    get catalog() {
      return tx.catalog;
    },
    set catalog(catalog) {
      tx.catalog = catalog;
    },
  };
}

export function definesModels({ catalogs }: Store, model: string | undefined): boolean {
  return catalogs.builtIns.some(
    (builtIn) => builtIn.definesModels && builtIn.name.toLowerCase() === model?.toLowerCase(),
  );
}

/**
 * Runs `work` in one transaction. `writes` names the model that it will write, so that a change to
 * a model's definition takes the catalog lock alone from the start instead of trading up later.
 */
export async function transact<T>(
  store: Store,
  actor: Actor,
  work: (tx: Tx) => Promise<T>,
  writes?: string,
): Promise<T> {
  let journal: Journal | undefined;
  let locking = false;
  try {
    return await transaction(store.pool, actor.tenant, async (session) => {
      await lockCatalog(session, definesModels(store, writes) && actor.admin ? 'exclusive' : 'shared');
      const tx = txOn(session, store, actor, await store.catalogs.current(session));
      journal = tx.journal;
      tx.reads = { locking, versions: new Map(), held: new Set() };
      try {
        return await work(tx);
      } catch (error) {
        if (!(error instanceof Overtaken)) throw error;
        locking = true;
        throw new StaleRead();
      }
    });
  } finally {
    if (journal) await keepJournal(store, actor, journal);
  }
}

export async function keepJournal(store: Store, actor: Actor, journal: Journal): Promise<void> {
  const notes = journal.notes.filter(({ code }) => code === undefined);
  if (notes.length > 0)
    for (const feature of store.features) await feature.keepJournal?.(store, actor, { ...journal, notes });
}

/** When `work` throws, everything it did is undone and the transaction goes on. */
export async function attempt<T>(tx: Tx, work: () => Promise<T>): Promise<T> {
  const { catalog, reads } = tx;
  const held = reads?.held.size ?? 0;
  try {
    return await withSavepoint(tx, work);
  } catch (error) {
    tx.catalog = catalog;
    // The locks that were taken since the savepoint are gone.
    for (const key of reads?.held.values().drop(held) ?? []) reads?.held.delete(key);
    throw error;
  }
}

/** Single saves share a model's lock. An import's batch holds it alone, so what it read stays true while it writes. */
export function lockModel(tx: Tx, model: Model, mode: LockMode): Promise<void> {
  return lock(tx, `model/${tx.tenant.id}/${model.id}`, mode);
}
