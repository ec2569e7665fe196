import type { Model } from '../models/model.ts';
import type { Behaviour, ObjectHook, Tx } from './context.ts';
import { type Defaults, loadDefaults } from './defaults.ts';
import { behavioursOf } from './feature.ts';
import { IdPool } from './id-pool.ts';
import type { HeldTargets } from './reference-check.ts';
import { blankOf, type Row, storedFields } from './row.ts';

/** What the first half of the write pipeline needs for one model in one transaction. */
export interface Preparation {
  tx: Tx;
  model: Model;
  behaviours: Behaviour[];
  hooks: ObjectHook[];
  defaults: Defaults;
  ids: IdPool;
  now: string;
  /** What a new record starts as a copy of. */
  blank: Row;
  /** Set by a caller that stops writing as soon as any of its writes that went in is rolled back. */
  held?: HeldTargets;
}

export async function startPreparation(tx: Tx, model: Model): Promise<Preparation> {
  const behaviours = await behavioursOf(tx, model);
  const now = new Date().toISOString().replace(/\.?0*Z$/, 'Z');
  const { username } = tx.actor;
  const stamps = {
    id: 0,
    version: 0,
    dateCreated: now,
    createdBy: username,
    lastUpdated: now,
    lastUpdatedBy: username,
  };
  return {
    tx,
    model,
    behaviours,
    hooks: behaviours.flatMap(({ hooks = [] }) => hooks),
    defaults: await loadDefaults(tx, model),
    ids: new IdPool(tx, model),
    now,
    blank: Object.assign(blankOf([...storedFields(model), ...model.fields]), stamps),
  };
}
