import { ID_FIELD } from '../models/audit-fields.ts';
import { targetOf } from '../models/catalog.ts';
import { ATTACHMENT_MODEL, type Field, idList, idsOf, type Model, type Value } from '../models/model.ts';
import { can } from './actor.ts';
import type { Tx } from './context.ts';
import { loadLists, matchRows } from './find.ts';
import { isKeptElsewhere } from './other-sides.ts';
import type { Row } from './row.ts';

export type RecordJson = Record<string, unknown>;

/** References that label each other are followed this far. */
const LABEL_DEPTH = 3;

/** The label of each of these records that the actor may read. An attachment's goes with the record that has it. */
async function labelsOf(tx: Tx, model: Model, ids: number[], depth = 1): Promise<Map<number, string | null>> {
  const field = model.labelField;
  if (ids.length === 0 || !(model.name === ATTACHMENT_MODEL || can(tx.actor, 'GET', model.name))) return new Map();
  const search = { by: [ID_FIELD], tuples: ids.map((id) => [id]), select: [ID_FIELD, field], viewer: tx.actor };
  const rows = (await matchRows(tx, model, search)).flat();
  const inner = field.target && depth < LABEL_DEPTH ? await targetLabels(tx, field, rows, depth + 1) : undefined;
  return new Map(
    rows.map(({ id, [field.name]: value = null }) => [id, inner?.get(Number(value)) ?? String(value ?? id)]),
  );
}

export function targetLabels(tx: Tx, field: Field, rows: readonly Row[], depth?: number) {
  return labelsOf(tx, targetOf(tx.catalog, field), idList(rows.flatMap((row) => idsOf(row[field.name]))), depth);
}

/** A field's value in JSON. `reference` spells a reference, or leaves it out of a list. */
export function valueToJson(
  field: Field,
  value: Value | undefined,
  reference: (id: number) => object | undefined,
): unknown {
  if (!field.target) return field.multiple ? JSON.parse(String(value ?? '[]')) : (value ?? null);
  const references = idsOf(value).flatMap((id) => reference(id) ?? []);
  return field.list ? references : (references[0] ?? null);
}

/** Records as the API shows them: references with labels, and no secrets but those for administrators. */
export async function recordsToJson(
  tx: Tx,
  model: Model,
  rows: readonly Row[],
  wanted = model.fields,
): Promise<RecordJson[]> {
  // A list that other records keep is their data, so it shows only what the actor may read of them.
  const fields = wanted.filter(
    (field) =>
      (!field.secret || (field.forAdmins && tx.actor.admin)) &&
      !(isKeptElsewhere(field) && !can(tx.actor, 'GET', field.target ?? '')),
  );
  await loadLists(tx, rows, fields);
  const labels = new Map<Field, Map<number, string | null>>();
  for (const field of fields) if (field.target) labels.set(field, await targetLabels(tx, field, rows));
  return rows.map((row) => {
    const record: RecordJson = { id: row.id };
    for (const field of fields) {
      record[field.name] = valueToJson(field, row[field.name], (id) => {
        const label = labels.get(field)?.get(id) ?? null;
        return label === null && isKeptElsewhere(field) ? undefined : { id, label };
      });
    }
    const { version, dateCreated, createdBy, lastUpdated, lastUpdatedBy } = row;
    return { ...record, version, dateCreated, createdBy, lastUpdated, lastUpdatedBy };
  });
}
