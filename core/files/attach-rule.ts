import type { Problem } from '../errors.ts';
import { ATTACHMENT_MODEL, type Field, idList, idsOf, type Model, type Values } from '../models/model.ts';
import type { Actor } from '../records/actor.ts';
import type { Change } from '../records/change.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { refusalFor } from '../records/refusals.ts';
import { quoted } from '../values/unreadable.ts';
import { accessTo, fileFields } from './file-access.ts';

const brought = new WeakMap<Actor, ReadonlySet<number>>();

/** Lets this actor attach these files, whose very bytes they have brought along. It lasts as long as the object does. */
export function allowAttaching(actor: Actor, ids: Iterable<number>): void {
  brought.set(actor, new Set(ids));
}

/** The files that a field has in `record` and not in `other`. */
function onlyIn(record: Values | undefined, other: Values | undefined, { name }: Field): number[] {
  return idsOf(record?.[name]).filter((id) => !idsOf(other?.[name]).includes(id));
}

/** Worded as an import's lookup words it, so that a forbidden file cannot be told from a missing one there either. */
function notFound({ name }: Field, id: number): Problem {
  return { column: name, code: 'not_found', message: `No ${ATTACHMENT_MODEL} has id ${quoted(String(id))}.` };
}

async function checkAttached(tx: Tx, fields: Field[], changes: Change[], asked: WeakMap<Change, Values>) {
  const claims = changes.flatMap((change) =>
    fields.flatMap((field) => {
      // A file that a hook or a default put there is not the caller's choice.
      const chosen = idsOf((asked.get(change) ?? change.after)?.[field.name]);
      return onlyIn(change.after, change.before, field)
        .filter((id) => chosen.includes(id) && !brought.get(tx.actor)?.has(id))
        .map((id) => ({ change, field, id }));
    }),
  );
  if (claims.length === 0) return;
  const grounds = await accessTo(tx, tx.actor, idList(claims.map(({ id }) => id)));
  const refused = claims.filter(({ id }) => !grounds.has(id));
  if (refused.length > 0) throw refusalFor(refused.map(({ field, id }) => notFound(field, id)));
  if (tx.actor.admin || changes.length === 1) return;

  // Where one row can end the access that another needs, a refusal makes the pipeline take them in turn.
  const released = new Set(
    changes.flatMap(({ before, after }) => fields.flatMap((field) => onlyIn(before, after, field))),
  );
  const claimed = new Set<number>();
  for (const { field, id } of claims) {
    if (released.has(id) || (claimed.has(id) && grounds.get(id) === 'uploader'))
      throw refusalFor([notFound(field, id)]);
    claimed.add(id);
  }
}

/** Whoever can read a record can read its files, so nobody may attach a file that they could not download. */
export function attachRule(model: Model): Behaviour | undefined {
  const fields = fileFields(model);
  if (fields.length === 0) return undefined;
  const asked = new WeakMap<Change, Values>();
  return {
    validate(change, write) {
      if (write.kind !== 'delete') asked.set(change, write.values);
      return [];
    },
    beforeWrite: (tx, changes) => checkAttached(tx, fields, changes, asked),
  };
}
