import type { Problem } from '../errors.ts';
import { takeFiles } from '../inputs/inputs.ts';
import { modelNamed } from '../models/catalog.ts';
import { parseInfo } from '../models/check-definitions.ts';
import type { Values } from '../models/model.ts';
import type { Write } from '../records/change.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { follow, removeParts } from '../records/parts.ts';
import { createRecord } from '../records/save.ts';
import { ACTION, ACTION_BINDING, ACTION_GROUP, ACTION_RUN, actionInfoSchema } from './action-models.ts';
import { allActions, isWithinReach, parametersOf } from './actions.ts';
import { BUILT_IN_ACTIONS, type BuiltInAction } from './built-in-actions.ts';

const labelByName: Behaviour['derive'] = (record, before) => follow(record, before, 'label', 'name');

function checkBuiltIn({ fixed }: BuiltInAction, after: Values | undefined): Problem[] {
  if (!after) return [{ column: null, code: 'built_in', message: 'A built-in action cannot be deleted.' }];
  return Object.keys(fixed)
    .filter((column) => after[column] !== fixed[column])
    .map((column) => ({ column, code: 'built_in', message: `The ${column} of a built-in action cannot change.` }));
}

function checkAction(write: Write, after: Values | undefined): Problem[] {
  const problems: Problem[] = [];
  const builtIn = BUILT_IN_ACTIONS.get(String((write.kind === 'delete' ? write.before : after)?.name));
  if (builtIn) problems.push(...checkBuiltIn(builtIn, after));
  else if (after && !after.coreLogic)
    problems.push({ column: 'coreLogic', code: 'required', message: 'Core logic is required.' });
  parseInfo(after?.extInfo, actionInfoSchema, problems);
  return problems;
}

async function install(tx: Tx): Promise<void> {
  const present = (await allActions(tx)).map(({ name }) => name);
  const create = (model: string, values: Values) => createRecord(tx, modelNamed(tx.catalog, model), values);
  for (const [name, { model, fixed, values }] of BUILT_IN_ACTIONS) {
    if (present.includes(name)) continue;
    const { id } = await create(ACTION.name, { name, ...values, ...fixed });
    await create(ACTION_BINDING.name, { dynamicAction: id, domainClass: modelNamed(tx.catalog, model).id });
  }
}

export const ACTIONS: Feature = {
  models: [ACTION, ACTION_GROUP, ACTION_BINDING, ACTION_RUN],
  behaviours: {
    [ACTION.name]: {
      derive: labelByName,
      check: checkAction,
      async beforeWrite(tx, changes) {
        await removeParts(tx, changes, ACTION_BINDING.name, 'dynamicAction');
        await removeParts(tx, changes, 'DynamicFieldInstance', 'action');
      },
      afterWrite: renewCatalog,
    },
    [ACTION_GROUP.name]: { derive: labelByName, afterWrite: renewCatalog },
    [ACTION_BINDING.name]: { afterWrite: renewCatalog },
    DomainClass: { beforeWrite: (tx, changes) => removeParts(tx, changes, ACTION_BINDING.name, 'domainClass') },
  },
  async takesFiles(tx) {
    for (const action of await allActions(tx))
      if (isWithinReach(tx, action) && takeFiles(await parametersOf(tx, action))) return true;
    return false;
  },
  install,
};
