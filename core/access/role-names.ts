export const ROLE_PREFIX = 'ROLE_';

export function authorityOf(role: string): string {
  return role.startsWith(ROLE_PREFIX) ? role : `${ROLE_PREFIX}${role}`;
}

/** The entries of a list with commas, as they are written. */
export function rolesIn(list: string): string[] {
  return list.split(',').flatMap((role) => role.trim() || []);
}

export function authoritiesIn(list: string): string[] {
  return rolesIn(list).map(authorityOf);
}
