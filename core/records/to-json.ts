import { ID_FIELD } from '../models/audit-fields.ts';
import { targetOf } from '../models/catalog.ts';
import { type Field, idList, idsOf, type Model } from '../models/model.ts';
import { can } from './actor.ts';
import { loadLists, matchRows } from './find.ts';
import type { Row } from './row.ts';
import type { Tx } from './tx.ts';

export type RecordJson = Record<string, unknown>;

/** References that label each other are followed this far. */
const LABEL_DEPTH = 3;

/** The label of each of these records, for an actor who may read them. */
async function labelsOf(tx: Tx, model: Model, ids: number[], depth = 1): Promise<Map<number, string | null>> {
  const field = model.labelField;
  if (ids.length === 0 || !can(tx.actor, 'GET', model.name)) return new Map();
  const rows = (
    await matchRows(tx, model, { by: [ID_FIELD], tuples: ids.map((id) => [id]), select: [ID_FIELD, field] })
  ).flat();
  const inner = field.target && depth < LABEL_DEPTH ? await targetLabels(tx, field, rows, depth + 1) : undefined;
  return new Map(
    rows.map(({ id, [field.name]: value = null }) => [id, inner?.get(Number(value)) ?? String(value ?? id)]),
  );
}

function targetLabels(tx: Tx, field: Field, rows: readonly Row[], depth?: number) {
  return labelsOf(tx, targetOf(tx.catalog, field), idList(rows.flatMap((row) => idsOf(row[field.name]))), depth);
}

/** Records as the API shows them: references with labels, and no secrets. */
export async function recordsToJson(tx: Tx, model: Model, rows: readonly Row[]): Promise<RecordJson[]> {
  await loadLists(tx, rows, model.fields);
  const labels = new Map<Field, Map<number, string | null>>();
  for (const field of model.fields) if (field.target) labels.set(field, await targetLabels(tx, field, rows));
  return rows.map((row) => {
    const record: RecordJson = { id: row.id };
    for (const field of model.fields) {
      if (field.secret) continue;
      const value = row[field.name];
      const references = idsOf(value).map((id) => ({ id, label: labels.get(field)?.get(id) ?? null }));
      record[field.name] = !field.target ? value : field.list ? references : (references[0] ?? null);
    }
    const { version, dateCreated, createdBy, lastUpdated, lastUpdatedBy } = row;
    return { ...record, version, dateCreated, createdBy, lastUpdated, lastUpdatedBy };
  });
}
