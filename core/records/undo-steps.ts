import { tableIn } from '../db/session.ts';
import type { Command } from '../db/together.ts';
import { IMPORTED_FIELD } from '../models/audit-fields.ts';
import type { Field, Model, Value } from '../models/model.ts';
import { toRanges } from '../values/id-ranges.ts';
import type { Change } from './change.ts';
import type { Tx } from './context.ts';
import { loadLists } from './find.ts';
import type { Row } from './row.ts';
import { netUpdates } from './statements.ts';

/** A field as it was when its values were kept. */
export interface KeptField {
  /** Stays the same through a rename. */
  key: string;
  name: string;
  /** Changes when a kept value may no longer fit. */
  domain: string;
}

/** A record's version before the write and after it, then its earlier values. A list that was not read is null. */
export type Image = [before: number, after: number, ...values: Value[]];

export function keptField({ id, dynamic, name, type, precision, scale, options, multiple }: Field): KeptField {
  const domain = JSON.stringify([type, precision, scale, options?.map(({ value }) => value), multiple]);
  return { key: dynamic ? `instance ${dynamic.instance}` : String(id ?? name), name, domain };
}

/** Lists that other records keep are left out, because those records have steps of their own. */
export function restorableFields(model: Model): Field[] {
  const origin = ['dateCreated', 'createdBy'].flatMap((name) => model.fieldsByName.get(name) ?? []);
  return [...origin, IMPORTED_FIELD, ...model.fields.filter(({ list }) => !list || list.kind === 'own')];
}

function stepOf(kind: Change['kind'], fields: Field[], changes: { before: Row; after?: Row }[]) {
  const images = changes.map(({ before, after = before }) => {
    const image: Image = [before.version, after.version];
    for (const { name } of fields) image.push(before[name] ?? null);
    return image;
  });
  const ids = changes.map(({ before }) => before.id);
  return { kind, ids, fields: JSON.stringify(fields.map(keptField)), images: JSON.stringify(images) };
}

/** A deleted record is restored with its lists, so they must be read before `undoCommands` is called. */
export async function loadDeletedLists(tx: Tx, model: Model, run: readonly Change[]): Promise<void> {
  if (tx.journal.keptFor === undefined) return;
  const deleted = run.filter((change) => change.kind === 'delete').map(({ before }) => before);
  await loadLists(tx, deleted, restorableFields(model));
}

/**
 * Keeps what it takes to reverse a run that is about to be written, as a step for each kind of statement.
 * A created record needs only its id, so a million new rows take a few bytes for each batch.
 */
export function undoCommands(tx: Tx, model: Model, run: readonly Change[]): Command[] {
  const { keptFor } = tx.journal;
  if (keptFor === undefined) return [];
  const updates = netUpdates(run.filter((change) => change.kind === 'update'));
  const deletes = run.filter((change) => change.kind === 'delete');
  const fields = restorableFields(model);
  const changed = new Set([IMPORTED_FIELD]);
  for (const update of updates) for (const field of update.fields) changed.add(field);
  const steps = [
    { kind: 'create', ids: run.filter((change) => change.kind === 'create').map(({ after }) => after.id) },
    stepOf(
      'update',
      fields.filter((field) => changed.has(field)),
      updates,
    ),
    stepOf('delete', fields, deletes),
  ];
  const values = steps
    .filter(({ ids }) => ids.length > 0)
    .map((step) => ({ ...step, import: keptFor, model: model.id ?? 0, ids: JSON.stringify(toRanges(step.ids)) }));
  const { sql, parameters } = tx.db.insertInto('_undo_steps').values(values).compile();
  return [{ text: sql, values: parameters }];
}

/** The same for a run that only creates these rows, as SQL without parameters. */
export function createdStepSql(tx: Tx, model: Model, rows: readonly Row[]): string[] {
  const { keptFor } = tx.journal;
  if (keptFor === undefined) return [];
  const ids = JSON.stringify(toRanges(rows.map(({ id }) => id)));
  const values = `(${keptFor}, ${model.id ?? 0}, 'create', '${ids}')`;
  return [`insert into ${tableIn(tx, '_undo_steps')} (import, model, kind, ids) values ${values}`];
}
