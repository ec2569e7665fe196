import { Refusal } from '../errors.ts';
import { modelNamed, modelWithId } from '../models/catalog.ts';
import type { Model, Values } from '../models/model.ts';
import { demand, withEveryRight } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { valuesFromJson } from '../records/from-json.ts';
import type { Row } from '../records/row.ts';
import { createRecord, deleteRecord, updateRecord } from '../records/save.ts';
import { txWith } from '../records/tx.ts';
import { quoted } from '../values/unreadable.ts';
import { SAVED_FILTER } from './filter-models.ts';
import { faultOf } from './stored-conditions.ts';
import { filterToJson, ownFilters } from './usable-filters.ts';

const MOST_FILTERS = 100;
const LONGEST_CONDITIONS = 100_000;

type FilterJson = Record<string, unknown>;

/** Users write their own filters without any right to the model that holds them. */
function storage(tx: Tx): [Tx, Model] {
  return [txWith(tx, { actor: withEveryRight(tx.actor) }), modelNamed(tx.catalog, SAVED_FILTER.name)];
}

/** The write has every right, so the conditions are tried with the user's own here. */
function checkedValues(tx: Tx, model: Model, json: FilterJson): Values {
  demand(tx.actor, 'GET', model.name);
  const values = valuesFromJson(modelNamed(tx.catalog, SAVED_FILTER.name), json, tx.tenant);
  if (String(values.conditions).length > LONGEST_CONDITIONS) {
    const message = `A saved filter's conditions take at most ${LONGEST_CONDITIONS} characters. Use fewer values.`;
    throw new Refusal('invalid', 'too_long', message);
  }
  const fault = faultOf(tx, model, values);
  if (fault) throw fault;
  return values;
}

async function settle(tx: Tx, model: Model, saved: Row) {
  for (const { id, isDefault } of saved.isDefault ? await ownFilters(tx, { modelId: model.id }) : []) {
    if (isDefault && id !== saved.id) await updateRecord(...storage(tx), id, { isDefault: false });
  }
  return filterToJson(model, saved, faultOf(tx, model, saved));
}

export async function createOwnFilter(tx: Tx, model: Model, json: FilterJson) {
  const values = checkedValues(tx, model, { ...json, userId: tx.actor.userId, modelId: model.id });
  const others = await ownFilters(tx, { modelId: model.id });
  if (others.some(({ name }) => name === values.name)) {
    const message = `You already have a filter ${quoted(String(values.name))} for ${model.name}. Choose another name.`;
    throw new Refusal('conflict', 'duplicate', message);
  }
  if (others.length >= MOST_FILTERS) {
    const message = `You have ${MOST_FILTERS} filters for ${model.name}, which is the limit. Delete one first.`;
    throw new Refusal('invalid', 'too_many_filters', message);
  }
  return settle(tx, model, await createRecord(...storage(tx), values));
}

async function filteredModel(tx: Tx, id: number): Promise<Model> {
  const [filter] = await ownFilters(tx, { id });
  const model = filter && modelWithId(tx, Number(filter.modelId));
  if (!model) throw new Refusal('missing', 'filter_not_found', `You have saved no filter with id ${id}.`);
  return model;
}

export async function updateOwnFilter(tx: Tx, id: number, json: FilterJson) {
  const model = await filteredModel(tx, id);
  return settle(tx, model, await updateRecord(...storage(tx), id, checkedValues(tx, model, json)));
}

export async function deleteOwnFilter(tx: Tx, id: number): Promise<void> {
  await filteredModel(tx, id);
  await deleteRecord(...storage(tx), id);
}
