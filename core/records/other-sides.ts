import { Refusal } from '../errors.ts';
import { fieldOf, modelNamed, targetOf } from '../models/catalog.ts';
import { type Field, idList, idsOf, type ListStorage, type Model } from '../models/model.ts';
import { can } from './actor.ts';
import type { Change, Write } from './change.ts';
import type { Tx } from './context.ts';
import { findRows, loadLists, matchRows } from './find.ts';
import { storedFields } from './row.ts';
import { isInScope } from './scope.ts';

export type SaveAll = (tx: Tx, model: Model, writes: Write[]) => Promise<unknown>;

interface ListChange {
  field: Field;
  list: ListStorage;
  owner: number;
  added: number[];
  removed: number[];
}

/** Whether writing this list changes other records, which then pass through the pipeline themselves. */
export function isKeptElsewhere(field: Field): boolean {
  return field.list !== undefined && field.list.kind !== 'own';
}

export async function writeOtherSides(tx: Tx, model: Model, changes: Change[], saveAll: SaveAll): Promise<void> {
  for (const field of model.fields.filter(isKeptElsewhere)) {
    for (const { before, after } of changes) {
      if (!after || !field.list) continue;
      const [old, wanted] = [new Set(idsOf(before?.[field.name])), new Set(idsOf(after[field.name]))];
      const added = [...wanted].filter((id) => !old.has(id));
      // A caller leaves out the members that they cannot see without meaning to, so those stay.
      const removed = can(tx.actor, 'GET', field.target ?? '') ? [...old].filter((id) => !wanted.has(id)) : [];
      if (added.length + removed.length === 0) continue;
      const change = { field, list: field.list, owner: after.id, added, removed };
      try {
        const [other, writes] = await (field.list.kind === 'through' ? pairWrites : targetWrites)(tx, change);
        if (writes.length > 0) await saveAll(tx, other, writes);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        const message = `The ${field.target} records of this list cannot follow: ${error.message}`;
        throw new Refusal(error.kind, error.code, message, [{ column: field.name, code: error.code, message }]);
      }
    }
  }
}

/** The pairs are records of a third model. */
async function pairWrites(tx: Tx, { list, owner, added, removed }: ListChange): Promise<[Model, Write[]]> {
  const model = modelNamed(tx.catalog, list.table);
  const by = [fieldOf(model, list.ownerColumn), fieldOf(model, list.targetColumn)];
  const pairs = await matchRows(tx, model, {
    by,
    tuples: removed.map((id) => [owner, id]),
    select: storedFields(model),
  });
  return [
    model,
    [
      ...pairs.flat().map((before): Write => ({ kind: 'delete', before })),
      ...added.map((id): Write => ({ kind: 'create', values: { [list.ownerColumn]: owner, [list.targetColumn]: id } })),
    ],
  ];
}

/** The targets hold the pairs, in a reference or a list of their own. */
async function targetWrites(tx: Tx, { field, list, owner, added, removed }: ListChange): Promise<[Model, Write[]]> {
  const model = targetOf(tx.catalog, field);
  const other =
    model.fields.find((each) => each.list?.kind === 'own' && each.list.table === list.table) ??
    fieldOf(model, list.ownerColumn);
  const found = await findRows(tx, model, [...added, ...removed], { lock: true });
  const rows = found.filter((row) => isInScope(tx.actor, model, row));
  const joining = new Set(added);
  if (rows.filter(({ id }) => joining.has(id)).length < added.length) {
    throw new Refusal('invalid', 'not_found', `There is no ${model.name} with this id.`);
  }
  await loadLists(tx, rows, [other]);
  const writes = rows.map((before): Write => {
    const others = idsOf(before[other.name]).filter((id) => id !== owner);
    const ids = joining.has(before.id) ? [owner] : [];
    return {
      kind: 'update',
      before,
      values: { [other.name]: other.list ? idList([...others, ...ids]) : (ids[0] ?? null) },
    };
  });
  return [model, writes];
}
