import { Refusal } from '../errors.ts';
import { ID_FIELD } from '../models/audit-fields.ts';
import { targetOf } from '../models/catalog.ts';
import { type Field, idList, idsOf, type Model, type Values } from '../models/model.ts';
import { can, denial } from '../records/actor.ts';
import type { Write } from '../records/change.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { matchRows } from '../records/find.ts';
import { isKeptElsewhere } from '../records/other-sides.ts';
import { isScoped } from '../records/scope.ts';

/** The ids that the caller put into a field: not its default, a hook's choice or what the record showed already. */
function chosenIds(field: Field, write: Write, after: Values): number[] {
  if (write.kind === 'delete') return [];
  // A list that other records keep hides some members, and accepting one of those would give it away.
  const shown = new Set(write.kind === 'update' && !isKeptElsewhere(field) ? idsOf(write.before[field.name]) : []);
  const kept = new Set(idsOf(after[field.name]));
  return idsOf(write.values[field.name]).filter((id) => kept.has(id) && !shown.has(id));
}

async function refuseUnseen(tx: Tx, field: Field, ids: number[]): Promise<void> {
  const search = { by: [ID_FIELD], tuples: ids.map((id) => [id]), viewer: tx.actor };
  if ((await matchRows(tx, targetOf(tx.catalog, field), search)).every((rows) => rows.length > 0)) return;
  const message = `There is no ${field.target} with this id.`;
  throw new Refusal('invalid', 'not_found', message, [{ column: field.name, code: 'not_found', message }]);
}

/** A caller may refer only to records that they can read, and hears the same whether or not another id exists. */
export function referToReadable(tx: Tx, model: Model): Behaviour | undefined {
  const { actor, catalog, origin } = tx;
  // An import gets its ids from lookups, which have the same limits.
  if (actor.admin || origin === 'import') return undefined;
  const references = model.fields.filter(
    (field) => field.target && field.type !== 'FILE' && field !== model.organizationField,
  );
  const unreadable = references.filter(({ target = '' }) => !can(actor, 'GET', target));
  const scoped = references.filter((field) => !unreadable.includes(field) && isScoped(actor, targetOf(catalog, field)));
  if (unreadable.length + scoped.length === 0) return undefined;

  // A change no longer says which of its values the caller gave.
  const writes = new WeakMap<Values, Write>();
  return {
    check(write, after) {
      if (!after) return [];
      writes.set(after, write);
      return unreadable
        .filter((field) => chosenIds(field, write, after).length > 0)
        .map(({ name, target = '' }) => ({ column: name, code: 'forbidden', message: denial('GET', target) }));
    },
    async beforeWrite(tx, changes) {
      for (const field of scoped) {
        const ids = changes.flatMap(({ after }) =>
          after ? chosenIds(field, writes.get(after) ?? { kind: 'create', values: after }, after) : [],
        );
        await refuseUnseen(tx, field, idList(ids));
      }
    },
  };
}
