export const ADMIN_ROLES = ['ROLE_ADMIN', 'ROLE_DEVELOPER'];

const NAMED = new Set([
  'Organization',
  'Role',
  'Group',
  'User',
  'GroupRole',
  'UserGroup',
  'RequestMap',
  'ValidationRule',
  // Users keep their own through /api/filters. A grant here would reach everyone else's.
  'SavedFilter',
]);

/** By the form of the name, so that a built-in model is closed from the day it is added. */
const FAMILIES = /^(DomainClass|Dynamic(?!Filter$)[A-Z])/;

/** No RequestMap lets other roles write such a model: whoever can, can give themselves every right. */
export function isAdminWritten(model: string): boolean {
  return NAMED.has(model) || FAMILIES.test(model);
}
