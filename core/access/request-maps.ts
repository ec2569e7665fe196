import { isAdminWritten } from '../records/admin-written.ts';
import type { Behaviour } from '../records/context.ts';
import { authoritiesIn, rolesIn } from './role-names.ts';

export interface RequestMap {
  httpMethod: string;
  url: string;
  configAttribute: string;
}

export interface ModelName {
  name: string;
  builtIn: boolean;
}

/** A model's name, perhaps with `*` in it, and perhaps followed by a wildcard for its records. */
const MODEL_URL = /^\/?(?:api\/records\/)?([\p{L}\p{N}_*]+)(?:\/\*{1,2})*\/?$/u;

function patternIn(url: string): string | undefined {
  return MODEL_URL.exec(url.trim())?.[1];
}

/** Spring Security's keywords and expressions, and roles with something other than a comma between them. */
const NO_ROLE = /^(permitAll|denyAll|IS_AUTHENTICATED_\w+)$|[;|()]|\WROLE_/;

/** A wildcard leaves out the built-in models, so that `/**` does not lay open users, settings and scripts. */
function modelsAt(url: string, models: readonly ModelName[]): ModelName[] {
  const pattern = patternIn(url);
  if (!pattern) return [];
  const matcher = new RegExp(`^${pattern.replace(/\*+/g, '.*')}$`, 'iu');
  return models.filter(({ name, builtIn }) => matcher.test(name) && !(builtIn && pattern.includes('*')));
}

/** What these roles may do, as entries such as `GET Customer`. */
export function grantsOf(roles: readonly string[], maps: readonly RequestMap[], models: readonly ModelName[]) {
  const grants = new Set<string>();
  for (const { httpMethod, url, configAttribute } of maps) {
    if (!authoritiesIn(configAttribute).some((role) => roles.includes(role))) continue;
    for (const { name } of modelsAt(url, models))
      if (httpMethod === 'GET' || !isAdminWritten(name)) grants.add(`${httpMethod} ${name}`);
  }
  return grants;
}

/** Only what the row itself shows: its model and roles may be loaded after it. */
function warningFor({ httpMethod, url, configAttribute }: RequestMap): string | null {
  const pattern = patternIn(url);
  if (!pattern) return 'This row grants nothing: its url is not that of a model. Write it as /Order.';
  if (httpMethod !== 'GET' && isAdminWritten(pattern))
    return `This row grants nothing: only administrators write ${pattern} records.`;
  const odd = rolesIn(configAttribute).find((role) => NO_ROLE.test(role));
  return odd
    ? `"${odd}" does not look like a role. List roles such as ROLE_SALES or SALES, separated by commas.`
    : null;
}

/** Packages hold rows for other programs' routes and must still load, so such a row is marked and not refused. */
export const requestMapBehaviour: Behaviour = {
  derive(record) {
    const [httpMethod, url, configAttribute] = [record.httpMethod, record.url, record.configAttribute];
    const isWhole = typeof httpMethod === 'string' && typeof url === 'string' && typeof configAttribute === 'string';
    record.warning = isWhole ? warningFor({ httpMethod, url, configAttribute }) : null;
  },
  check(_write, after) {
    if (!after || rolesIn(String(after.configAttribute)).length > 0) return [];
    return [{ column: 'configAttribute', code: 'required', message: 'Name at least one role, such as ROLE_USER.' }];
  },
};
