import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { transaction, withConnection, withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { listTenants } from '../db/tenants.ts';
import { Refusal } from '../errors.ts';
import { discardFile, storeFile } from '../files/stored-files.ts';
import type { OpenBytes } from '../imports/read/records.ts';
import { postToJob } from '../jobs/open-jobs.ts';
import { daysAgo } from '../limits.ts';
import { type Actor, systemActor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import type { SeedPackage } from './package-record.ts';
import { filesForTenant } from './seed-folder.ts';
import { workbooksIn } from './seed-paths.ts';

interface NewPackage extends Pick<SeedPackage, 'source' | 'folder' | 'warnings'> {
  files: Map<string, OpenBytes>;
  quiet?: boolean;
}

export function demandSeedRight(actor: Actor): void {
  if (!actor.admin) throw new Refusal('forbidden', 'forbidden', 'Only administrators may load or see seed packages.');
}

export async function tenantNames({ pool }: Store): Promise<string[]> {
  return (await withConnection(pool, listTenants)).map(({ name }) => name);
}

/**
 * Every start submits the seeds, so a file that is stored already is not stored again.
 * Only an ended package lends its files, because one that is running may yet purge them,
 * and only while it is far from the age at which the clean-up takes them.
 */
async function storeOnce(store: Store, tenant: Tenant, open: OpenBytes): Promise<number> {
  const digest = createHash('md5');
  for await (const chunk of open()) digest.update(chunk);
  const known = await withSession(store.pool, tenant, ({ db }) =>
    db
      .selectFrom('_files')
      .innerJoin('_package_files', 'file', '_files.id')
      .innerJoin('_packages', '_packages.id', 'package')
      .select('_files.id')
      .where('md5', '=', digest.digest('hex'))
      .where('finishedAt', '>', daysAgo(store.limits.uploadDays / 2))
      .limit(1)
      .executeTakeFirst(),
  );
  return (known ?? (await storeFile(store, tenant, open()))).id;
}

/** Stores a package with its job, which runs in the actor's name. If that fails, none of its files stay. */
export async function submitPackage(store: Store, actor: Actor, seeds: NewPackage): Promise<number> {
  const { tenant, userId: user, username: createdBy } = actor;
  const { source, folder, quiet } = seeds;
  const warnings = [
    ...seeds.warnings,
    ...workbooksIn(seeds.files.keys(), folder).map(
      (name) =>
        `The workbook ${quoted(name)} was not imported, because seeds are CSV files. Save it as CSV, or import it by itself.`,
    ),
  ];
  const files: { path: string; file: number }[] = [];
  try {
    for (const [path, open] of seeds.files) files.push({ path, file: await storeOnce(store, tenant, open) });
    return await transaction(store.pool, tenant, async (session) => {
      const { db } = session;
      const { id } = await db
        .insertInto('_packages')
        .values({ source, folder, quiet, user, createdBy, warnings: JSON.stringify(warnings) })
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
  } catch (error) {
    await withSession(store.pool, tenant, async (session) => {
      for (const { file } of files) await discardFile(session, file);
    }).catch(() => {});
    throw error;
  }
}

/** A tenant's share of a seed folder. */
export async function folderPackage(
  store: Store,
  tenant: Tenant,
  seeds: string,
  environment: string,
): Promise<NewPackage> {
  const onDisk = await filesForTenant(seeds, tenant.name, await tenantNames(store));
  const files = new Map(onDisk.entries().map(([path, real]) => [path, () => createReadStream(real)]));
  return { source: 'folder', folder: `${environment}/${tenant.name}`, files, warnings: [] };
}

/** Starts to load a seed folder in Millrace's own name. */
export async function submitSeedFolder(
  store: Store,
  tenant: Tenant,
  seeds: string,
  environment: string,
): Promise<number> {
  return submitPackage(store, systemActor(tenant), await folderPackage(store, tenant, seeds, environment));
}
