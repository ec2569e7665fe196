import { hasRoleAmong } from '../access/audience.ts';
import { Refusal } from '../errors.ts';
import type { BuiltInModel } from '../models/built-in.ts';
import { modelNamed } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import { type Actor, demand, withEveryRight } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { txWith } from '../records/tx.ts';
import { quoted } from '../values/unreadable.ts';
import { DYNAMIC_FILTER, SAVED_FILTER } from './filter-models.ts';
import { findMatching } from './search.ts';
import { conditionsOf, faultOf } from './stored-conditions.ts';

/** Using a filter takes no right to the models that hold filters. */
function readFilters(tx: Tx, { name }: BuiltInModel, conditions: object): Promise<Row[]> {
  return findMatching(txWith(tx, { actor: withEveryRight(tx.actor) }), modelNamed(tx.catalog, name), { conditions });
}

export function ownFilters(tx: Tx, conditions: { id: number } | { modelId?: number }): Promise<Row[]> {
  return readFilters(tx, SAVED_FILTER, { ...conditions, userId: tx.actor.userId });
}

function isOwn(filter: Row): boolean {
  return 'userId' in filter;
}

function isMeantFor(actor: Actor, filter: Row): boolean {
  return hasRoleAmong(actor, String(filter.enableRoles ?? ''));
}

function byDisplayOrder(a: Row, b: Row): number {
  const place = (filter: Row) => Number(filter.displaySequence ?? Number.MAX_SAFE_INTEGER);
  return place(a) - place(b) || a.id - b.id;
}

/** The actor's own filters, then those of each organization from theirs up to the root. The first one wins a tie. */
async function filtersByPrecedence(tx: Tx, model: Model): Promise<Row[]> {
  const { actor, tenant } = tx;
  demand(actor, 'GET', model.name);
  const organization = [...actor.lineage, tenant.rootOrganization];
  const distance = (filter: Row) => organization.indexOf(Number(filter.organization));
  const shared = (await readFilters(tx, DYNAMIC_FILTER, { objectType: model.id, organization }))
    .filter((filter) => actor.admin || isMeantFor(actor, filter))
    .sort((a, b) => distance(a) - distance(b) || byDisplayOrder(a, b));
  return [...(await ownFilters(tx, { modelId: model.id })), ...shared];
}

export function filterToJson(model: Model, filter: Row, fault?: Refusal) {
  const { id, name, label, icon, description, displaySequence, isDefault } = filter;
  const shown = { id, model: model.name, name, label, icon, description, displaySequence, isDefault };
  return { ...shown, conditions: conditionsOf(filter), own: isOwn(filter), problem: fault?.message ?? null };
}

/** In display order, with at most one default. A filter that cannot run is listed only for those who can mend it. */
export async function listFilters(tx: Tx, model: Model) {
  const all = await filtersByPrecedence(tx, model);
  const faults = new Map(all.map((filter) => [filter, faultOf(tx, model, filter)]));
  const chosen = all.find((filter) => filter.isDefault && !faults.get(filter) && isMeantFor(tx.actor, filter));
  return all
    .filter((filter) => !faults.get(filter) || isOwn(filter) || tx.actor.admin)
    .sort(byDisplayOrder)
    .map((filter) => filterToJson(model, { ...filter, isDefault: filter === chosen }, faults.get(filter)));
}

/** The conditions of the filter with this id or name, if the actor may use it. */
export async function filterConditions(tx: Tx, model: Model, idOrName: string | number): Promise<unknown> {
  const [filters, wanted] = [await filtersByPrecedence(tx, model), String(idOrName)];
  const filter = filters.find(({ id }) => String(id) === wanted) ?? filters.find(({ name }) => name === wanted);
  if (filter) return conditionsOf(filter);
  const message = `You have no filter ${quoted(wanted)} for ${model.name}.`;
  throw new Refusal('missing', 'filter_not_found', `${message} See /api/filters?model=${model.name}.`);
}
