import { z } from 'zod';
import { Refusal } from '../errors.ts';
import type { RunResult } from '../logic/run-logic.ts';
import { ATTACHMENT_MODEL, type Field, type Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { type RecordJson, recordsToJson } from '../records/to-json.ts';
import { attempt } from '../records/tx.ts';
import { hooksOn, noteOf, problemOf, runHook } from './hook.ts';
import { render } from './render.ts';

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
  EXCLUDE_ARRAY_COLUMNS: (model) => model.fields.filter((field) => !field.list && !field.multiple),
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

/** Records as a route answers with them, through the model's RENDER hooks. `page` stands where the view names none. */
export async function showRecords(
  tx: Tx,
  model: Model,
  rows: readonly Row[],
  view: View,
  page: PageType,
): Promise<RecordJson[]> {
  const { fetchType = 'ALL_COLUMNS', ownerClass = null, fieldName = null } = view;
  let records = await recordsToJson(tx, model, rows, FETCH_TYPES[fetchType](model));
  // An attachment's RENDER hooks are about its bytes.
  if (rows.length === 0 || model.name === ATTACHMENT_MODEL) return records;
  const shared = { page: view.page ?? page, fetchType, ownerClass, fieldName };
  for (const hook of await hooksOn(tx, model, 'RENDER')) {
    const results = await render(tx, hook, model, rows, { runs: records.map((object) => ({ object })), shared });
    records = records.map((record, index) => {
      const { returned, changes } = results[index] ?? {};
      return returned ? { id: record.id, ...returned } : { ...record, ...changes };
    });
  }
  return records;
}

/** One record that was asked for by its id. An ACCESS hook may refuse it; one that breaks is only logged. */
export async function showDetail(tx: Tx, model: Model, row: Row, view: View): Promise<RecordJson> {
  const [renderedObject = {}] = await showRecords(tx, model, [row], view, 'DETAIL');
  const hooks = await hooksOn(tx, model, 'ACCESS');
  if (hooks.length === 0) return renderedObject;
  const [object] = await recordsToJson(tx, model, [row]);
  const variables = { object, renderedObject, fetchType: view.fetchType ?? 'ALL_COLUMNS' };
  for (const hook of hooks) {
    await attempt(tx, async () => {
      const [result] = await runHook(tx, hook, { runs: [variables] });
      const note = noteOf(hook, model, row, result as RunResult);
      if (note) tx.journal.notes.push(note);
      const problem = problemOf(note);
      if (problem) throw new Refusal('forbidden', problem.code, problem.message);
    }).catch((error: unknown) => {
      if (!(error instanceof Refusal && error.code === 'hook_failed')) throw error;
    });
  }
  return renderedObject;
}
