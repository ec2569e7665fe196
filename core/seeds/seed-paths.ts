import { TENANT_LIST } from './tenant-list.ts';

/** A path from `folder` on. The folder of a flat package is empty. */
export function pathWithin(folder: string, path: string): string {
  return folder ? path.slice(folder.length + 1) : path;
}

export function isWithin(folder: string, path: string): boolean {
  return !folder || path.startsWith(`${folder}/`);
}

export function isCsv(path: string): boolean {
  return /\.csv$/i.test(path);
}

function liesIn(folder: string, path: string): boolean {
  return isWithin(folder, path) && !pathWithin(folder, path).includes('/');
}

/** The workbooks beside the seed files, less the lock files that Excel leaves. */
export function workbooksIn(paths: Iterable<string>, folder: string): string[] {
  const names = [...paths].filter((path) => liesIn(folder, path)).map((path) => pathWithin(folder, path));
  return names.filter((name) => /\.(xls[xmb]?|ods)$/i.test(name) && !name.startsWith('~$'));
}

/** The CSV files that lie directly in the tenant's folder. */
export function seedFilesIn(paths: Iterable<string>, folder: string): string[] {
  return [...paths].filter((path) => isCsv(path) && liesIn(folder, path));
}

/** The top folders that list tenants. */
export function environmentsIn(paths: string[]): string[] {
  return paths.flatMap((path) => {
    const [environment = '', name] = path.split('/');
    return name === TENANT_LIST ? [environment] : [];
  });
}

/** The names of an environment's folders that hold seed files. */
export function tenantFoldersIn(paths: string[], environment: string): string[] {
  const inside = paths.filter((path) => isCsv(path) && isWithin(environment, path));
  const steps = inside.map((path) => pathWithin(environment, path).split('/'));
  return [...new Set(steps.flatMap((each) => (each.length === 2 ? each.slice(0, 1) : [])))];
}
