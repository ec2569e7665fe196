import type { Model } from '../../../models/model.ts';
import { holdsMany } from '../../../models/model.ts';
import type { Tx } from '../../../records/context.ts';
import { rulesOf } from '../../../validation/rules-of.ts';
import { fixedWidthFault, RECORD_ID_WIDTH, slotsOf } from './layout.ts';

interface LayoutEntry {
  name: string;
  /** Counts from 1. Empty for a list, and after a field that has no width. */
  start: number | null;
  width: number | null;
  type: string;
  required: boolean;
  key: boolean;
}

export interface LayoutJson {
  model: string;
  /** The characters of a fixed-width record. */
  length: number | null;
  /** Why there is no length. */
  fixedWidthFault: string | null;
  fields: LayoutEntry[];
}

export async function layoutToJson(tx: Tx, model: Model): Promise<LayoutJson> {
  const slots = await slotsOf(tx, model, 'csv');
  const rules = await rulesOf(tx, model);
  const fields: LayoutEntry[] = [
    { name: 'Record ID', start: 1, width: RECORD_ID_WIDTH, type: 'model', required: true, key: false },
  ];
  let next: number | null = RECORD_ID_WIDTH + 1;
  for (const { field, name, type, key } of slots) {
    const required = !field.nullable || (rules.get(field) ?? []).some(({ rule }) => rule === 'IsRequired');
    if (holdsMany(field)) {
      fields.push({ name, start: null, width: null, type: 'list', required, key });
      continue;
    }
    fields.push({ name, start: next, width: type.width ?? null, type: type.name, required, key });
    next = next !== null && type.width !== undefined ? next + type.width : null;
  }
  const fault = fixedWidthFault(
    model,
    slots.filter(({ field }) => !holdsMany(field)),
  );
  return { model: model.name, length: fault || !next ? null : next - 1, fixedWidthFault: fault ?? null, fields };
}
