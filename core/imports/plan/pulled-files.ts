import type { Session } from '../../db/session.ts';
import { listPackageFiles, packagePath } from '../../files/package-files.ts';
import { readFileOn, type StoredFile } from '../../files/stored-files.ts';
import { quoted, Unreadable } from '../../values/unreadable.ts';
import type { Plan } from './plan.ts';
import { cellText, readPaths } from './read-row.ts';

const LARGEST_TEXT_BYTES = 16 * 1024 ** 2;

/** The paths that these rows' `(F)` cells name. */
export function pathsIn(plan: Plan, rows: readonly { cells: string[] }[]): Set<string> {
  const paths = new Set<string>();
  for (const { index, fromFile } of plan.columns) {
    if (fromFile) for (const { cells } of rows) paths.add(cellText(cells[index] ?? ''));
  }
  paths.delete('');
  paths.delete('NULL');
  return paths;
}

/** The paths that these rows' FILE cells name. */
export function attachedPathsIn(plan: Plan, rows: readonly { cells: string[] }[]): string[] {
  return plan.columns.flatMap(({ index, attaches }) => {
    const texts = attaches ? rows.map(({ cells }) => cellText(cells[index] ?? '')) : [];
    return texts.flatMap((text) => {
      const paths = text === 'NULL' ? [] : readPaths(text, attaches?.separator);
      return paths instanceof Unreadable ? [] : paths;
    });
  });
}

/** Finds the files that cells name. */
export async function packageFinder(session: Session, packageId: number | null) {
  const files = packageId === null ? undefined : await listPackageFiles(session, packageId);
  return (path: string): StoredFile | Unreadable =>
    files?.get(packagePath(path)) ??
    new Unreadable(
      'file_not_found',
      `There is no file ${quoted(path)} among this tenant's seeds. Paths start at the seed folder and cannot leave it.`,
    );
}

async function readTextFile(
  session: Session,
  path: string,
  file: StoredFile | Unreadable,
): Promise<string | Unreadable> {
  if (file instanceof Unreadable) return file;
  if (file.size > LARGEST_TEXT_BYTES)
    return new Unreadable('file_too_large', `The file ${quoted(path)} is larger than 16 MB.`);
  const bytes = Buffer.concat(await Array.fromAsync(readFileOn(session, file.id)));
  try {
    if (!bytes.includes(0)) return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Reported below.
  }
  return new Unreadable('invalid_text', `The file ${quoted(path)} is not UTF-8 text.`);
}

export async function loadPulledFiles(session: Session, packageId: number | null, paths: Set<string>) {
  const texts = new Map<string, string | Unreadable>();
  if (paths.size === 0) return texts;
  const find = await packageFinder(session, packageId);
  for (const path of paths) texts.set(path, await readTextFile(session, path, find(path)));
  return texts;
}
