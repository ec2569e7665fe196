import { readForScript } from '../logic/reads.ts';
import { targetOf } from '../models/catalog.ts';
import { idsOf, type Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import type { Row } from '../records/row.ts';
import { recordsToJson, targetLabels, valueToJson } from '../records/to-json.ts';
import type { Input, Inputs } from './inputs.ts';

async function wholeRecords(tx: Tx, field: Input, values: Values): Promise<Map<unknown, object>> {
  const target = targetOf(tx.catalog, field);
  const rows = await readForScript(tx, target, () => findRows(tx, target, idsOf(values[field.name])));
  const labels = await targetLabels(tx, field, [values as Row]);
  const records = await recordsToJson(tx, target, rows);
  return new Map(records.map((record) => [record.id, { label: labels.get(Number(record.id)), ...record }]));
}

/** The values for a script, by the names of their definitions. A reference is the whole record, with a `label`. */
export async function convertedInputs(tx: Tx, inputs: Inputs, values: Values): Promise<Record<string, unknown>> {
  const entries: [string, unknown][] = [];
  for (const field of inputs.fields) {
    const records = field.target ? await wholeRecords(tx, field, values) : undefined;
    entries.push([field.dynamic.key, valueToJson(field, values[field.name], (id) => records?.get(id))]);
  }
  return Object.fromEntries(entries);
}
