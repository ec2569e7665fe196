import { tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { type DynamicField, dynamicFields, storedSql } from '../models/dynamic-field.ts';
import { idsOf, type Model } from '../models/model.ts';
import type { Change } from '../records/change.ts';
import { deletedIds } from '../records/change.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { valueSql } from '../records/field-sql.ts';
import { refusalFor } from '../records/refusals.ts';
import { missingTarget, stillReferenced } from '../records/rejections.ts';

/**
 * What a foreign key would do, for ids inside jsonb. Like one, it locks the targets of new references, and looks for
 * references only after the delete: whichever of two transactions comes second waits, and then sees the other's work.
 */
export function referenceBehaviour({ catalog }: Tx, model: Model): Behaviour | undefined {
  const outgoing = dynamicFields(model).filter(({ target }) => target);
  const incoming = [...catalog.models.values()].flatMap((owner) =>
    dynamicFields(owner).flatMap((field) => (field.target === model.name ? [{ owner, field }] : [])),
  );
  if (outgoing.length + incoming.length === 0) return undefined;
  return {
    async afterWrite(tx, changes) {
      for (const field of outgoing) await holdTargets(tx, field, changes);
      const deleted = deletedIds(changes);
      if (deleted.length === 0) return;
      const problems = [];
      for (const { owner, field } of incoming) {
        if (await refersToAny(tx, owner, field, deleted)) problems.push(stillReferenced(tx, model, owner, field));
      }
      if (problems.length > 0) throw refusalFor(problems);
    },
  };
}

async function holdTargets(tx: Tx, field: DynamicField, changes: Change[]): Promise<void> {
  const ids = new Set<number>();
  for (const change of changes) {
    if (!change.after || (change.kind === 'update' && !change.fields.includes(field))) continue;
    for (const id of idsOf(change.after[field.name])) ids.add(id);
  }
  if (ids.size === 0) return;
  const targets = `select from ${tableIn(tx, field.target ?? '')} where id = any($1) order by id for key share`;
  const found = await queryCount(tx, `select count(*) from (${targets}) held`, [[...ids]]);
  if (found < ids.size) throw refusalFor([missingTarget(field)]);
}

async function refersToAny(tx: Tx, owner: Model, field: DynamicField, ids: number[]): Promise<boolean> {
  const [condition, wanted] = field.list
    ? [`${storedSql(field, 't')} @> any($1::jsonb[])`, ids.map((id) => `[${id}]`)]
    : [`${valueSql(field, 't')} = any($1::bigint[])`, ids];
  // With `limit 1` the planner would count on an early match and read the whole table, where there is usually none.
  return (await queryCount(tx, `select count(*) from ${tableIn(tx, owner.name)} t where ${condition}`, [wanted])) > 0;
}
