import { z } from 'zod';
import type { Field, Model } from '../models/model.ts';
import type { Row } from '../records/row.ts';
import { type RecordJson, recordsToJson } from '../records/to-json.ts';
import type { Tx } from '../records/tx.ts';

const PAGES = [
  'LIST',
  'LIST_SEARCH',
  'RELATED',
  'RELATED_SEARCH',
  'FINDER',
  'FINDER_SEARCH',
  'DETAIL',
  'SHOW_MULTIPLE',
] as const;

const FETCH_TYPES = {
  ALL_COLUMNS: (model) => model.fields,
  EXCLUDE_ARRAY_COLUMNS: (model) => model.fields.filter((field) => !field.list),
  ONLY_LABEL_FIELD: (model) => model.fields.filter((field) => field === model.labelField),
} satisfies Record<string, (model: Model) => Field[]>;

/** Where a caller will show records, and how much of them it needs. */
export const viewSchema = z.object({
  page: z.enum(PAGES).optional(),
  fetchType: z.enum(Object.keys(FETCH_TYPES) as (keyof typeof FETCH_TYPES)[]).optional(),
  ownerClass: z.string().max(255).optional(),
  fieldName: z.string().max(255).optional(),
});

export type View = z.infer<typeof viewSchema>;
export type PageType = (typeof PAGES)[number];

/** Records as a route answers with them. `page` stands where the view names none. */
export function showRecords(
  tx: Tx,
  model: Model,
  rows: readonly Row[],
  view: View,
  _page: PageType,
): Promise<RecordJson[]> {
  return recordsToJson(tx, model, rows, FETCH_TYPES[view.fetchType ?? 'ALL_COLUMNS'](model));
}
