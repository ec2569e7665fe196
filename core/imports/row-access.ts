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
  const model = findModel(await store.catalogs.current(session), record.model);
  if (model && can(actor, 'GET', model.name) && !isScoped(actor, model)) return;
  const message = `The rows of import ${record.id} are for its submitter, and for those who may read every ${record.model}.`;
  throw new Refusal('forbidden', 'forbidden', message);
}
