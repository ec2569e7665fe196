import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { Selectable } from 'kysely';
import { announce } from '../db/announcements.ts';
import { type Session, transaction, withConnection, withSession } from '../db/session.ts';
import type { Tables, Tenant } from '../db/tables.ts';
import { listTenants } from '../db/tenants.ts';
import { listPackageFiles } from '../files/package-files.ts';
import { discardFile, storeFile } from '../files/stored-files.ts';
import { mayHoldSecrets } from '../imports/finish.ts';
import { modelNameIn } from '../imports/submit.ts';
import { closeJob, postToJob } from '../jobs/open-jobs.ts';
import type { Store } from '../records/context.ts';
import { filesForTenant } from './seed-folder.ts';

/** One CSV file of a package, in the order of loading. */
export interface SeedResult {
  path: string;
  /** Absent until its turn has come. For an unchanged file, the import that loaded it earlier. */
  import?: number;
  unchanged?: boolean;
}

/** A copy of a tenant's seeds in PostgreSQL, from which any worker can load them. */
export interface SeedPackage extends Selectable<Tables['_packages']> {
  results: SeedResult[];
}

export function packageTopic(tenant: Tenant, id: number): string {
  return `seeds/${tenant.id}/${id}`;
}

export async function loadPackage({ db }: Session, id: number): Promise<SeedPackage> {
  return (await db.selectFrom('_packages').selectAll().where('id', '=', id).executeTakeFirstOrThrow()) as SeedPackage;
}

/** The CSV files that lie directly in the tenant's folder. */
export function seedFilesIn(paths: Iterable<string>, folder: string): string[] {
  return [...paths].filter(
    (path) => path.startsWith(`${folder}/`) && /^[^/]+\.csv$/i.test(path.slice(folder.length + 1)),
  );
}

/** Every start submits the seeds, so a file that is stored already is not stored again. */
async function storeOnce(store: Store, tenant: Tenant, path: string): Promise<number> {
  const digest = createHash('md5');
  for await (const chunk of createReadStream(path)) digest.update(chunk);
  const known = await withSession(store.pool, tenant, ({ db }) =>
    db
      .selectFrom('_files')
      .innerJoin('_package_files', 'file', 'id')
      .select('id')
      .where('md5', '=', digest.digest('hex'))
      .limit(1)
      .executeTakeFirst(),
  );
  return (known ?? (await storeFile(store, tenant, createReadStream(path)))).id;
}

export async function submitSeedFolder(
  store: Store,
  tenant: Tenant,
  seeds: string,
  environment: string,
): Promise<number> {
  const tenants = (await withConnection(store.pool, listTenants)).map(({ name }) => name);
  const files: { path: string; file: number }[] = [];
  for (const [path, onDisk] of await filesForTenant(seeds, tenant.name, tenants)) {
    files.push({ path, file: await storeOnce(store, tenant, onDisk) });
  }
  return transaction(store.pool, tenant, async (session) => {
    const { db } = session;
    const { id } = await db
      .insertInto('_packages')
      .values({ folder: `${environment}/${tenant.name}` })
      .returning('id')
      .executeTakeFirstOrThrow();
    for (const file of files)
      await db
        .insertInto('_package_files')
        .values({ package: id, ...file })
        .execute();
    await postToJob(session, 'seeds', id, 'start');
    return id;
  });
}

/** Ends a package, and purges its files of passwords. `error` says why its workflow could not go on. */
export function finishPackage(store: Store, tenant: Tenant, id: number, error?: string): Promise<void> {
  return transaction(store.pool, tenant, async (session) => {
    const { db } = session;
    await db
      .updateTable('_packages')
      .set({ finishedAt: new Date(), error })
      .where('id', '=', id)
      .where('finishedAt', 'is', null)
      .execute();
    const catalog = await store.catalogs.current(session);
    for (const [path, file] of await listPackageFiles(session, id)) {
      if (!/\.csv$/i.test(path) || !mayHoldSecrets(catalog, modelNameIn(catalog, path))) continue;
      await db.deleteFrom('_package_files').where('package', '=', id).where('path', '=', path).execute();
      await discardFile(session, file.id);
    }
    await closeJob(session, 'seeds', id);
    await announce(session, packageTopic(tenant, id));
  });
}
