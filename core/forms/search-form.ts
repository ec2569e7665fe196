import { listConditions } from '../filters/conditions.ts';
import { isSearchable, type TextSearch } from '../filters/full-text.ts';
import type { Selection } from '../filters/query.ts';
import { filterConditions } from '../filters/usable-filters.ts';
import type { Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { hiddenConditions } from './find-form.ts';
import { formFor, type OpenForm, openForm } from './open-form.ts';

/** All the ways in which a request narrows a model's records. */
export interface Narrowing {
  conditions?: unknown;
  filter?: string | number | null;
  /** Of several, the first gives the fields, and the conditions of all hold. */
  form?: string | number | (string | number)[] | null;
  text?: string | null;
}

export async function selectionOf(tx: Tx, model: Model, request: Narrowing) {
  const forms: OpenForm[] = [];
  for (const name of [request.form ?? []].flat())
    forms.push(await openForm(tx, await formFor(tx, model, name, 'LIST')));
  const stored = request.filter == null ? [] : await filterConditions(tx, model, request.filter);
  const conditions = [stored, request.conditions].flatMap((each) => listConditions(model, each));
  const [form] = forms;
  // An excerpt would show what the password widget masks.
  const readable = form?.fields.filter(
    ({ expression, displayType }) => expression === undefined && displayType !== 'PASSWORD',
  );
  const shown = readable?.map(({ field }) => field) ?? model.fields;
  const language = form?.info.searchLanguage ?? 'simple';
  const text = request.text?.trim();
  const words: TextSearch | undefined = text ? { text, language, fields: shown.filter(isSearchable) } : undefined;
  const within = { kind: 'all' as const, parts: forms.map((each) => hiddenConditions(tx, each)) };
  return { forms, selection: { conditions, words, within } satisfies Selection };
}
