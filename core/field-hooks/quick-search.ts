import { Refusal } from '../errors.ts';
import { findMatching } from '../filters/search.ts';
import { targetOf } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import { demand } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { targetLabels } from '../records/to-json.ts';
import { quoted } from '../values/unreadable.ts';
import { readEdited } from './follow-edits.ts';
import type { HookedForm } from './hooked-form.ts';
import { askMatches } from './questions.ts';
import { Sheet } from './sheet.ts';

const MOST_MATCHES = 100;

interface QuickSearch {
  field: string;
  keyword: string;
  values: Record<string, unknown>;
}

/** For when the hook is broken, so that the field can still be filled in. */
async function matchesByLabel(tx: Tx, model: Model, keyword: string): Promise<number[]> {
  const { name, type } = model.labelField;
  const conditions = keyword && type === 'STRING' ? { [name]: { matchMode: 'contains', value: keyword } } : {};
  return (await findMatching(tx, model, { conditions, limit: MOST_MATCHES })).map(({ id }) => id);
}

/** The records that a field's newest SEARCH hook offers, in its order, as far as the actor may read them. */
export async function quickSearch(tx: Tx, form: HookedForm, { field: name, keyword, values }: QuickSearch) {
  const field = form.fields.find((each) => each.name === name);
  const hook = form.hooks.findLast(({ hookType, target }) => hookType === 'SEARCH' && target === name);
  if (!field?.target || !hook)
    throw new Refusal('invalid', 'no_search_hook', `This form has no reference ${quoted(name)} with a SEARCH hook.`);
  demand(tx.actor, 'GET', field.target);
  const sheet = new Sheet(tx, form, readEdited(tx, form, values).values);
  const found =
    (await askMatches(sheet, hook, field, keyword)) ?? (await matchesByLabel(tx, targetOf(tx.catalog, field), keyword));
  const ids = [...new Set(found)].slice(0, MOST_MATCHES);
  const labels = await targetLabels(tx, field, [{ [name]: ids } as unknown as Row]);
  const items = ids.filter((id) => labels.has(id)).map((id) => ({ id, label: labels.get(id) }));
  return { items, total: items.length, warning: sheet.warnings.get(name) ?? null };
}
