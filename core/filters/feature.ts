import { Refusal } from '../errors.ts';
import { modelNamed, modelWithId } from '../models/catalog.ts';
import { idList, idsOf, type Values } from '../models/model.ts';
import { can, withEveryRight } from '../records/actor.ts';
import { type Change, sets } from '../records/change.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import { IdPool } from '../records/id-pool.ts';
import { removeParts } from '../records/parts.ts';
import { txWith } from '../records/tx.ts';
import { DYNAMIC_FILTER, SAVED_FILTER } from './filter-models.ts';
import { faultOf } from './stored-conditions.ts';

function labelByName(record: Values): void {
  record.label ??= record.name;
}

/** Conditions that a change to the model has broken do not stop an edit to the filter's other fields. */
function checkConditions(modelField: string): Behaviour['validate'] {
  return (change, _write, tx) => {
    const { after } = change;
    if (!after || !(sets(change, 'conditions') || sets(change, modelField))) return [];
    const model = modelWithId(tx, Number(after[modelField]));
    if (!model) return [];
    if (!can(tx.actor, 'GET', model.name)) {
      return [{ column: modelField, code: 'forbidden', message: 'You may not filter records that you may not read.' }];
    }
    const fault = faultOf(tx, model, after);
    return fault ? [{ column: 'conditions', code: fault.code, message: fault.message }] : [];
  };
}

async function demandCustomisable(tx: Tx, changes: Change[]): Promise<void> {
  const moved = changes.filter((change) => sets(change, 'organization'));
  if (moved.length === 0) return;
  const ids = idList(moved.flatMap(({ after }) => idsOf(after?.organization)));
  const organizations = await findRows(tx, modelNamed(tx.catalog, 'Organization'), ids);
  if (organizations.every(({ customiseEnable }) => customiseEnable)) return;
  const [code, message] = [
    'not_customisable',
    'Only an organization with customiseEnable can own a filter. Turn that on, or choose another organization.',
  ];
  throw new Refusal('invalid', code, message, [{ column: 'organization', code, message }]);
}

/** Routes name both kinds of filter by id, so both draw from one sequence. */
async function shareIds(tx: Tx, changes: Change[]): Promise<void> {
  const created = changes.filter((change) => change.kind === 'create');
  const ids = new IdPool(tx, modelNamed(tx.catalog, DYNAMIC_FILTER.name));
  await ids.reserve(created.length, 0);
  for (const { after } of created) after.id = ids.take();
}

function deleteSavedFilters(by: 'userId' | 'modelId'): Behaviour['afterWrite'] {
  return (tx, changes) => removeParts(txWith(tx, { actor: withEveryRight(tx.actor) }), changes, SAVED_FILTER.name, by);
}

export const FILTERS: Feature = {
  models: [DYNAMIC_FILTER, SAVED_FILTER],
  behaviours: {
    DynamicFilter: { derive: labelByName, validate: checkConditions('objectType'), beforeWrite: demandCustomisable },
    SavedFilter: { derive: labelByName, validate: checkConditions('modelId'), beforeWrite: shareIds },
    User: { afterWrite: deleteSavedFilters('userId') },
    DomainClass: { afterWrite: deleteSavedFilters('modelId') },
  },
};
