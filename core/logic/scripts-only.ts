// Only an action's core logic can be a command or a prompt. Anywhere else, such logic is refused before it is ever run.
import { tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import type { Problem } from '../errors.ts';
import type { Field, Model } from '../models/model.ts';
import { type Change, sets } from '../records/change.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { refusalFor } from '../records/refusals.ts';
import { quoted } from '../values/unreadable.ts';
import { counted } from '../values/wording.ts';
import { SCRIPT_ENGINE } from './engines.ts';
import { allLogic } from './run-logic.ts';

const LOGIC = 'DynamicLogic';
const ENGINE = 'dynamicLogicEngine';

function scriptFields({ name: model, builtIn, columns }: Model): Field[] {
  if (!builtIn) return [];
  return columns.filter(
    ({ name, target, dynamic }) => target === LOGIC && !dynamic && !(model === 'DynamicAction' && name === 'coreLogic'),
  );
}

async function demandScripts(tx: Tx, fields: Field[]): Promise<Behaviour> {
  const logics = await allLogic(tx);
  return {
    validate: (change) =>
      fields.flatMap(({ name, label }): Problem[] => {
        const logic = sets(change, name) && logics.get(Number(change.after?.[name]));
        if (!logic || logic.engine === SCRIPT_ENGINE) return [];
        const message = `${label} must be ${SCRIPT_ENGINE} logic, but ${quoted(logic.name)} has the engine ${logic.engine}.`;
        return [{ column: name, code: 'wrong_engine', message }];
      }),
  };
}

async function keepAttachedScripts(tx: Tx, changes: Change[]): Promise<void> {
  for (const change of changes) {
    const logic = change.kind === 'update' && sets(change, ENGINE) && (await allLogic(tx)).get(change.after.id);
    if (!logic || logic.engine === SCRIPT_ENGINE) continue;
    for (const model of tx.catalog.models.values()) {
      for (const { name } of scriptFields(model)) {
        const sql = `select count(*) from ${tableIn(tx, model.name)} where "${name}" = $1`;
        const uses = await queryCount(tx, sql, [logic.id]);
        if (uses === 0) continue;
        const message = `${quoted(logic.name)} is the ${name} of ${counted(uses, `${model.name} record`)}, which must be ${SCRIPT_ENGINE} logic.`;
        throw refusalFor([{ column: ENGINE, code: 'wrong_engine', message }]);
      }
    }
  }
}

/** It follows the feature of logic itself, which has renewed the catalog when `afterWrite` asks for the new engines. */
export const SCRIPTS_ONLY: Feature = {
  behaviours: { [LOGIC]: { afterWrite: keepAttachedScripts } },
  behaviourFor(tx, model) {
    const fields = scriptFields(model);
    return fields.length > 0 ? demandScripts(tx, fields) : undefined;
  },
};
