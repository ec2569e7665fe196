import { type LockMode, lock } from '../db/locks.ts';
import type { Pool } from '../db/pool.ts';
import { type Session, transaction, withSavepoint } from '../db/session.ts';
import type { Problem } from '../errors.ts';
import type { Limits } from '../limits.ts';
import { type Catalogs, lockCatalog } from '../models/catalog.ts';
import { META_MODELS } from '../models/meta-models.ts';
import type { Catalog, Model, Values } from '../models/model.ts';
import type { Actor } from './actor.ts';
import type { Change, Write } from './change.ts';

/** What a built-in model adds to the write pipeline. The last two may throw a Refusal, which fails the record. */
export interface Behaviour {
  /** Fills in fields that follow from others. */
  derive?(record: Values, before: Values | undefined): void;
  check?(write: Write, after: Values | undefined, tx: Tx): Problem[];
  beforeWrite?(tx: Tx, changes: Change[]): Promise<void>;
  afterWrite?(tx: Tx, changes: Change[]): Promise<void>;
}

/** Everything that work on records needs from the process. */
export interface Store {
  pool: Pool;
  limits: Limits;
  catalogs: Catalogs;
  behaviours: Readonly<Record<string, Behaviour | undefined>>;
}

/** A transaction in an actor's name. Its catalog matches the tables until it ends. */
export interface Tx extends Session {
  store: Store;
  actor: Actor;
  catalog: Catalog;
}

/**
 * Runs `work` in one transaction. `writes` names the model that it will write, so that a change to
 * a model's definition takes the catalog lock alone from the start instead of trading up later.
 */
export function transact<T>(store: Store, actor: Actor, work: (tx: Tx) => Promise<T>, writes?: string): Promise<T> {
  const altersTables = META_MODELS.some(({ name }) => name.toLowerCase() === writes?.toLowerCase());
  return transaction(store.pool, actor.tenant, async (session) => {
    await lockCatalog(session, altersTables && actor.admin ? 'exclusive' : 'shared');
    return work({ ...session, store, actor, catalog: await store.catalogs.current(session) });
  });
}

/** When `work` throws, everything it did is undone and the transaction goes on. */
export async function attempt<T>(tx: Tx, work: () => Promise<T>): Promise<T> {
  const { catalog } = tx;
  try {
    return await withSavepoint(tx, work);
  } catch (error) {
    tx.catalog = catalog;
    throw error;
  }
}

/** Single saves share a model's lock. An import's batch holds it alone, so what it read stays true while it writes. */
export function lockModel(tx: Tx, model: Model, mode: LockMode): Promise<void> {
  return lock(tx, `model/${tx.tenant.id}/${model.id}`, mode);
}
