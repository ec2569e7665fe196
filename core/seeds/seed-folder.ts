import { readdir, realpath, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { readTenantList, TENANT_LIST } from './tenant-list.ts';

export function isHidden(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules' || name === '__MACOSX';
}

/** The names in the tenant list of an environment's folder. None where it has no list that can be read. */
export async function listedTenants(environment: string): Promise<string[]> {
  return (await readTenantList(join(environment, TENANT_LIST)).catch(() => [])).map(({ name }) => name);
}

/** The folders of every other tenant, in every environment. */
async function foreignFolders(root: string, tenant: string, knownTenants: string[]): Promise<string[]> {
  const folders: string[] = [];
  for (const environment of await readdir(root)) {
    const listed = await listedTenants(join(root, environment));
    for (const other of [...listed, ...knownTenants]) if (other !== tenant) folders.push(`${environment}/${other}/`);
  }
  return folders;
}

/** The files of a seed folder that one tenant may use. */
export async function filesForTenant(
  seeds: string,
  tenant: string,
  knownTenants: string[],
): Promise<Map<string, string>> {
  return filesInFolder(seeds, await foreignFolders(seeds, tenant, knownTenants));
}

/**
 * A map from package path to path on disk.
 * A link counts as the file it leads to, so it cannot reach outside the folder or into a foreign one.
 */
export async function filesInFolder(seeds: string, foreign: string[] = []): Promise<Map<string, string>> {
  const root = await realpath(seeds);
  const isAllowed = (path: string) => !path.startsWith('../') && !foreign.some((folder) => path.startsWith(folder));
  const files = new Map<string, string>();
  const walk = async (folder: string, above: string[]) => {
    for (const name of await readdir(join(root, folder))) {
      const path = folder + name;
      const real = isHidden(name) ? undefined : await realpath(join(root, path)).catch(() => undefined);
      if (!real || above.includes(real)) continue;
      if (!isAllowed(`${path}/`) || !isAllowed(`${relative(root, real).split(sep).join('/')}/`)) continue;
      const entry = await stat(real);
      if (entry.isDirectory()) await walk(`${path}/`, [...above, real]);
      else if (entry.isFile()) files.set(path.normalize('NFC'), real);
    }
  };
  await walk('', [root]);
  return files;
}
