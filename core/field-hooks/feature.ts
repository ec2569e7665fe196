import { tableIn } from '../db/session.ts';
import type { Change } from '../records/change.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { checkHook, fieldDefinitions } from './check-hook.ts';
import { FIELD_HOOK } from './hook-model.ts';

async function hookBehaviour(tx: Tx): Promise<Behaviour> {
  const definitions = await fieldDefinitions(tx);
  return {
    // A hook whose field has gone can still be switched off.
    check: (write, after, tx) =>
      after && (after.active || write.kind === 'create') ? checkHook(tx, after, definitions) : [],
    afterWrite: renewCatalog,
  };
}

/** Left behind by a rename, a hook would no longer guard its field. */
async function followRenames(tx: Tx, changes: Change[]): Promise<void> {
  let moved = 0;
  for (const { before, after } of changes) {
    if (!before || !after || before.name === after.name) continue;
    for (const column of ['"triggerField"', '"targetField"']) {
      const { rowCount } = await tx.client.query(
        `update ${tableIn(tx, FIELD_HOOK.name)} set ${column} = $3, version = version + 1
         where "objectType" = $1 and ${column} = $2`,
        [after.domainClass, before.name, after.name],
      );
      moved += rowCount ?? 0;
    }
  }
  if (moved > 0) await renewCatalog(tx);
}

export const FIELD_HOOKS: Feature = {
  models: [FIELD_HOOK],
  behaviours: { DomainClassField: { afterWrite: followRenames } },
  behaviourFor: (tx, model) => (model.name === FIELD_HOOK.name ? hookBehaviour(tx) : undefined),
};
