import { tableIn } from '../db/session.ts';
import { DYNAMIC_PREFIX } from '../models/dynamic-field.ts';
import type { Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { FIELD_HOOK, type FieldHookType } from './hook-model.ts';

/** An active DynamicFieldHook record, with its fields by name. */
export interface FieldHook {
  name: string;
  organization: number | null;
  objectType: number | null;
  hookType: FieldHookType;
  coreLogic: number;
  target: string;
  /** The target itself, for a hook that names one field. */
  trigger: string;
}

const activeHooks = perCatalog(async (tx) => {
  const definitions = tableIn(tx, 'DynamicFieldDefinition');
  const [trigger, target] = ['trigger', 'target'].map(
    (side) => `h."${side}Field", $1 || (select name from ${definitions} where id = h."${side}DynamicField")`,
  );
  const { rows } = await tx.client.query<FieldHook>(
    `select name, organization, "objectType", "hookType", "coreLogic",
       coalesce(${target}, ${trigger}) as target, coalesce(${trigger}, ${target}) as trigger
     from ${tableIn(tx, FIELD_HOOK.name)} h where active order by id`,
    [DYNAMIC_PREFIX],
  );
  return rows;
});

/**
 * The hooks on these fields, oldest first, of organizations at or above the actor's. One without an `objectType`
 * is for every form that has both of its dynamic fields.
 */
export async function fieldHooksOn(tx: Tx, { id, fieldsByName }: Model): Promise<FieldHook[]> {
  const organizations = [null, tx.tenant.rootOrganization, ...tx.actor.lineage];
  return (await activeHooks(tx)).filter(
    ({ organization, objectType, trigger, target }) =>
      organizations.includes(organization) &&
      fieldsByName.has(target) &&
      (objectType === null ? fieldsByName.has(trigger) : objectType === id),
  );
}
