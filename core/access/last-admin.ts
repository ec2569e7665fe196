import { lock } from '../db/locks.ts';
import { tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import type { Model } from '../models/model.ts';
import { ADMIN_ROLES } from '../records/admin-written.ts';
import type { Change } from '../records/change.ts';
import type { Behaviour, Tx } from '../records/context.ts';

/** The fields that make an administrator. A user's `groups` are written as UserGroup records. */
const DECIDING_FIELDS = new Map([
  ['User', ['enabled', 'accountLocked', 'accountExpired', 'password']],
  ['UserGroup', ['user', 'group']],
  ['GroupRole', ['group', 'role']],
  ['Role', ['authority']],
]);

/** The ids of those who can log in. An expired password does not count against a user, who can change it alone. */
export async function administrators(tx: Tx): Promise<number[]> {
  const { rows } = await tx.client.query<{ id: number }>(
    `select distinct u.id from ${tableIn(tx, 'User')} u
     join ${tableIn(tx, 'UserGroup')} ug on ug."user" = u.id
     join ${tableIn(tx, 'GroupRole')} gr using ("group")
     join ${tableIn(tx, 'Role')} r on r.id = gr.role
     where r.authority = any($1) and u.password is not null
       and u.enabled and not u."accountLocked" and not u."accountExpired"`,
    [ADMIN_ROLES],
  );
  return rows.map(({ id }) => id);
}

async function hasUsableAdmin(tx: Tx): Promise<boolean> {
  return (await administrators(tx)).length > 0;
}

/** Refuses the change that would take away a tenant's last administrator who can log in. */
export function keepAnAdmin(model: Model): Behaviour | undefined {
  const deciding = DECIDING_FIELDS.get(model.name);
  if (!deciding) return undefined;
  const matters = (change: Change) =>
    change.kind === 'delete' || (change.kind === 'update' && change.fields.some(({ name }) => deciding.includes(name)));
  let hadAdmin = false;
  return {
    async beforeWrite(tx, changes) {
      hadAdmin = false;
      if (!changes.some(matters)) return;
      // Two administrators who lock each other out at once must not each count on the other.
      await lock(tx, `admins/${tx.tenant.id}`);
      hadAdmin = await hasUsableAdmin(tx);
    },
    async afterWrite(tx) {
      if (!hadAdmin || (await hasUsableAdmin(tx))) return;
      const message = 'This would leave no administrator who can log in. Make another one first.';
      throw new Refusal('invalid', 'last_admin', message);
    },
  };
}
