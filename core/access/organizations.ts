import type { Model } from '../models/model.ts';
import { refuseCircles } from '../records/circles.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { isInScope, isScoped } from '../records/scope.ts';

export const organizationBehaviour: Behaviour = {
  check(write, _after, tx) {
    if (write.kind !== 'delete' || write.before.id !== tx.tenant.rootOrganization) return [];
    return [{ column: null, code: 'root_organization', message: "A tenant's root organization cannot be deleted." }];
  },
  afterWrite: (tx, changes) => refuseCircles(tx, 'Organization', changes, 'organization_cycle'),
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
