import type { Catalog, Model } from '../models/model.ts';
import type { Behaviour, Tx } from './context.ts';

export async function behavioursOf(tx: Tx, model: Model): Promise<Behaviour[]> {
  const found: (Behaviour | undefined)[] = [];
  for (const feature of tx.store.features) {
    found.push(model.builtIn ? feature.behaviours?.[model.name] : undefined, await feature.behaviourFor?.(tx, model));
  }
  return found.filter((behaviour) => behaviour !== undefined);
}

/**
 * Keeps what `load` reads for as long as the catalog is current. Every model that it reads must have
 * `renewCatalog` as an `afterWrite`, which is how an edit reaches every node without a restart.
 */
export function perCatalog<T>(load: (tx: Tx) => Promise<T>): (tx: Tx) => Promise<T> {
  const kept = new WeakMap<Catalog, T>();
  return async (tx) => {
    const { catalog } = tx;
    if (!kept.has(catalog)) kept.set(catalog, await load(tx));
    return kept.get(catalog) as T;
  };
}

export async function renewCatalog(tx: Tx): Promise<void> {
  tx.catalog = await tx.store.catalogs.renew(tx);
}
