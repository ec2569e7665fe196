import type { Actor } from '../records/actor.ts';
import { authoritiesIn } from './role-names.ts';

/** In `enableRoles` it stands for everyone, whether or not they hold such a role. */
export const EVERY_USER = 'ROLE_USER';

/** A record that says whom it is for. */
export interface Addressed {
  organization: number | null;
  enableRoles: string | null;
}

/** An empty list names everyone. */
export function hasRoleAmong({ roles }: Actor, enableRoles: string | null): boolean {
  const wanted = authoritiesIn(enableRoles ?? '');
  return wanted.length === 0 || wanted.some((role) => role === EVERY_USER || roles.includes(role));
}

/** Administrators may use anything. Others need one of the roles, and to be in the organization or below it. */
export function isOfferedTo(actor: Actor, { organization, enableRoles }: Addressed): boolean {
  const isWithin = organization === null || [actor.tenant.rootOrganization, ...actor.lineage].includes(organization);
  return actor.admin || (isWithin && hasRoleAmong(actor, enableRoles));
}
