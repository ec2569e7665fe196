import { lock } from '../db/locks.ts';
import { tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import type { Model } from '../models/model.ts';
import type { Change } from '../records/change.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { isInScope, isScoped } from '../records/scope.ts';

async function refuseCycles(tx: Tx, changes: Change[]): Promise<void> {
  const moved = changes.flatMap(({ before, after }) =>
    after?.parent && after.parent !== before?.parent ? after.id : [],
  );
  if (moved.length === 0) return;
  // Two moves that are each harmless can close a cycle together.
  await lock(tx, `organizations/${tx.tenant.id}`);
  const table = tableIn(tx, 'Organization');
  const { rowCount } = await tx.client.query(
    `with recursive above(start, id) as (
       select id, parent from ${table} where id = any($1)
       union select above.start, o.parent from above join ${table} o using (id)
     ) select from above where id = start limit 1`,
    [moved],
  );
  if (!rowCount) return;
  const [code, message] = ['organization_cycle', 'An organization cannot be below itself. Choose another parent.'];
  throw new Refusal('invalid', code, message, [{ column: 'parent', code, message }]);
}

export const organizationBehaviour: Behaviour = {
  check(write, _after, tx) {
    if (write.kind !== 'delete' || write.before.id !== tx.tenant.rootOrganization) return [];
    return [{ column: null, code: 'root_organization', message: "A tenant's root organization cannot be deleted." }];
  },
  afterWrite: refuseCycles,
};

/** Keeps a user's writes inside their organizations, both where a record was and where it ends up. */
export function stayInScope({ actor }: Tx, model: Model): Behaviour | undefined {
  const field = model.organizationField;
  if (!field || !isScoped(actor, model)) return undefined;
  return {
    check(write, after) {
      const records = [write.kind === 'create' ? undefined : write.before, after];
      if (records.every((record) => !record || isInScope(actor, model, record))) return [];
      const message = `${field.label} must be your organization, or a subsidiary whose records you may see.`;
      return [{ column: field.name, code: 'forbidden', message }];
    },
  };
}
