import type { Session } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { findModel } from '../models/catalog.ts';
import { type Actor, can } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { isScoped } from '../records/scope.ts';
import type { ImportRecord } from './import-record.ts';

/** Seeing someone else's import is not seeing its rows, which takes the right to every record of its model. */
export async function demandRowAccess(
  store: Store,
  session: Session,
  actor: Actor,
  record: ImportRecord,
): Promise<void> {
  if (actor.admin || record.user === actor.userId) return;
  const catalog = await store.catalogs.current(session);
  const models = (record.reading?.models ?? [record.model]).map((name) => findModel(catalog, name));
  // An undo lists records of any model that the import's hooks wrote.
  if (
    record.undoOf === null &&
    models.every((model) => model && can(actor, 'GET', model.name) && !isScoped(actor, model))
  )
    return;
  const message = `The rows of import ${record.id} are for its submitter, and for those who may read every ${record.model}.`;
  throw new Refusal('forbidden', 'forbidden', message);
}
