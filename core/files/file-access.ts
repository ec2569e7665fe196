import { identifier } from '../db/names.ts';
import { tableIn } from '../db/session.ts';
import { queryText } from '../db/text-query.ts';
import { Refusal } from '../errors.ts';
import { ATTACHMENT_MODEL, type Field, type Model } from '../models/model.ts';
import { type Actor, can } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { itemsSql, valueSql } from '../records/field-sql.ts';
import { inScopeSql } from '../records/scope.ts';

export function fileFields(model: Model): Field[] {
  return model.fields.filter(({ target }) => target === ATTACHMENT_MODEL);
}

export async function demandUploadRight(tx: Tx): Promise<void> {
  const { actor, catalog } = tx;
  const takesFiles = (model: Model) =>
    fileFields(model).length > 0 && (can(actor, 'POST', model.name) || can(actor, 'PUT', model.name));
  if (actor.admin || catalog.models.values().some(takesFiles)) return;
  for (const feature of tx.store.features) if (await feature.takesFiles?.(tx)) return;
  const message = 'You may not upload files. Ask an administrator for POST or PUT on a model that has a FILE field.';
  throw new Refusal('forbidden', 'forbidden', message);
}

/** The condition that the viewer can read the record `t`, if they can read any. People see their own jobs. */
function readableSql(tx: Tx, model: Model, viewer: Actor): string | undefined {
  if (can(viewer, 'GET', model.name)) return inScopeSql(viewer, model, 't');
  const owner = tx.store.catalogs.builtIns.find(({ name }) => name === model.name)?.ownerColumn;
  return owner && `t.${identifier(owner)} = ${Number(viewer.userId)}`;
}

/** Those of these attachments that some record refers to. With a viewer, only the records that they can read count. */
export async function attachedAmong(tx: Tx, ids: readonly number[], viewer?: Actor): Promise<Set<number>> {
  if (ids.length === 0) return new Set();
  const holders = [...tx.catalog.models.values()].flatMap((model) =>
    fileFields(model).flatMap((field) => {
      const readable = viewer ? readableSql(tx, model, viewer) : 'true';
      if (!readable) return [];
      const items = field.list ? itemsSql(tx, field, 't') : `select ${valueSql(field, 't')} as item`;
      return `exists (
        select from ${tableIn(tx, model.name)} t, lateral (${items}) held
        where held.item = k.id and ${readable})`;
    }),
  );
  if (holders.length === 0) return new Set();
  const query = `select k.id from unnest($1::bigint[]) k(id) where ${holders.join(' or ')}`;
  return new Set((await queryText(tx, query, [ids])).map(([id]) => Number(id)));
}

export type Ground = 'admin' | 'reader' | 'uploader';

/** On what ground the actor may use each of these attachments. A missing one and a forbidden one are both left out. */
export async function accessTo(tx: Tx, actor: Actor, ids: readonly number[]): Promise<Map<number, Ground>> {
  const { rows } = await tx.client.query<{ id: number; user: number | null }>(
    `select id, "user" from ${tableIn(tx, '_attachments')} where id = any($1)`,
    [ids],
  );
  if (actor.admin) return new Map(rows.map(({ id }) => [id, 'admin']));
  const readable = await attachedAmong(tx, ids, actor);
  const own = rows.filter(({ id, user }) => user === actor.userId && !readable.has(id)).map(({ id }) => id);
  const handedOver = await attachedAmong(tx, own);
  const grounds = new Map<number, Ground>();
  for (const { id } of rows) if (readable.has(id)) grounds.set(id, 'reader');
  for (const id of own) if (!handedOver.has(id)) grounds.set(id, 'uploader');
  return grounds;
}
