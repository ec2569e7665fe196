import { posix } from 'node:path';
import type { Session } from '../db/session.ts';
import type { StoredFile } from './stored-files.ts';

/** A path as a cell gives it, in the form that a package lists it. One that leads outside matches nothing there. */
export function packagePath(text: string): string {
  return posix.normalize(text.trim().replaceAll('\\', '/')).normalize('NFC');
}

export async function listPackageFiles({ db }: Session, packageId: number): Promise<Map<string, StoredFile>> {
  const files = await db
    .selectFrom('_package_files')
    .innerJoin('_files', 'id', 'file')
    .select(['path', 'id', 'md5', 'size'])
    .where('package', '=', packageId)
    .orderBy('path')
    .execute();
  return new Map(files.map(({ path, id, md5, size }) => [path, { id, md5: md5 ?? '', size }]));
}
