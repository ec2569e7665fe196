import { posix } from 'node:path';
import { Refusal } from '../errors.ts';
import { quoted } from '../values/unreadable.ts';
import { environmentsIn, isCsv, isWithin, pathWithin, seedFilesIn, tenantFoldersIn } from './seed-paths.ts';
import { TENANT_LIST } from './tenant-list.ts';

const SHOWN_FOLDERS = 5;

export interface LayoutQuestion {
  paths: string[];
  environment: string;
  tenant: string;
  knownTenants: string[];
  /** The tenants that the list at this path of the zip names. */
  readList(path: string): Promise<string[]>;
}

export interface Layout {
  /** The folder whose CSV files load. */
  folder: string;
  /** From the path that cells use to the path in the zip, for the files that the tenant may use. */
  files: Map<string, string>;
  warnings: string[];
}

function unexpected({ paths, environment, tenant }: LayoutQuestion): Refusal {
  const folders = [...new Set(paths.filter(isCsv).map((path) => quoted(`${posix.dirname(path)}/`)))];
  const shown = folders.slice(0, SHOWN_FOLDERS).join(', ') + (folders.length > SHOWN_FOLDERS ? ' and more' : '');
  const found = shown ? `The zip has CSV files in ${shown}.` : 'The zip holds no CSV files.';
  const expected = `Expected ${environment}/${tenant}/<Model>.csv, as millrace pack writes it, or CSV files at the top of the zip.`;
  const advice = shown && ' For another environment, name it in "env".';
  return new Refusal('invalid', 'unexpected_layout', `${found} ${expected}${advice}`);
}

/** The one folder that holds everything, or else none. */
function wrapperOf(paths: string[]): string {
  const top = paths[0]?.split('/')[0] ?? '';
  return paths.every((path) => isWithin(top, path)) ? top : '';
}

function filesUnder(root: string, paths: string[], foreign: Set<string>): Layout['files'] {
  const pairs = paths.map((path) => [pathWithin(root, path), path] as const);
  return new Map(pairs.filter(([path]) => !foreign.has(path.split('/', 2).join('/'))));
}

async function packedLayout(question: LayoutQuestion, root: string, paths: string[]): Promise<Layout> {
  const { environment, tenant, knownTenants, readList } = question;
  const tenantsOf = new Map<string, string[]>();
  for (const each of new Set([environment, ...environmentsIn(paths)])) {
    const listed = await readList(posix.join(root, each, TENANT_LIST));
    tenantsOf.set(each, listed.length > 0 ? listed : tenantFoldersIn(paths, each));
  }
  const named = tenantsOf.get(environment) ?? [];
  const filled = tenantFoldersIn(paths, environment);
  // A package that knows the caller and holds nothing for it is somebody else's.
  const knowsCaller = named.includes(tenant) || paths.some((path) => isWithin(`${environment}/${tenant}`, path));
  const [owner, rival] = filled.filter((name) => (knowsCaller ? name === tenant : named.includes(name)));
  if (owner === undefined || rival !== undefined) throw unexpected(question);
  const foreign = [...tenantsOf].flatMap(([each, names]) =>
    [...names, ...knownTenants].filter((name) => name !== owner).map((name) => `${each}/${name}`),
  );
  const warning = `The package is for the tenant ${quoted(owner)}. Its files load into ${quoted(tenant)}.`;
  return {
    folder: `${environment}/${owner}`,
    files: filesUnder(root, question.paths, new Set(foreign)),
    warnings: owner === tenant ? [] : [warning],
  };
}

function flatLayout(question: LayoutQuestion, root: string, paths: string[]): Layout {
  const { environment, tenant, knownTenants } = question;
  const top = seedFilesIn(paths, '');
  // A lone Organization.csv in or beside folders is a list of tenants, which must not load as organizations.
  const isList = top.every((path) => path === TENANT_LIST) && (root !== '' || paths.filter(isCsv).length > 1);
  if (top.length === 0 || isList || environmentsIn(paths).length > 0) throw unexpected(question);
  const foreign = knownTenants.filter((name) => name !== tenant).map((name) => `${environment}/${name}`);
  const warning = `The package is the folder ${quoted(root)}. Its files load into ${quoted(tenant)}.`;
  return {
    folder: '',
    files: filesUnder(root, question.paths, new Set(foreign)),
    warnings: root === '' || root === tenant ? [] : [warning],
  };
}

/** Finds the caller's seeds among the paths of a zip. */
export async function findLayout(question: LayoutQuestion): Promise<Layout> {
  const wrapper = wrapperOf(question.paths);
  const from = (root: string) => question.paths.map((path) => pathWithin(root, path));
  const root = [wrapper, ''].find((each) => tenantFoldersIn(from(each), question.environment).length > 0);
  return root === undefined ? flatLayout(question, wrapper, from(wrapper)) : packedLayout(question, root, from(root));
}
