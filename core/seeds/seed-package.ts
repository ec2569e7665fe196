import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { announce } from '../db/announcements.ts';
import { type Session, transaction, withConnection, withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { listTenants } from '../db/tenants.ts';
import { Refusal } from '../errors.ts';
import { listPackageFiles } from '../files/package-files.ts';
import { discardFile, storeFile } from '../files/stored-files.ts';
import { mayHoldSecrets } from '../imports/finish.ts';
import type { OpenBytes } from '../imports/read/records.ts';
import { modelNameIn } from '../imports/submit.ts';
import { NO_LINKS } from '../jobs/history.ts';
import { noteEnded } from '../jobs/job-events.ts';
import { closeJob, postToJob } from '../jobs/open-jobs.ts';
import { daysAgo } from '../limits.ts';
import { findModel } from '../models/catalog.ts';
import type { Catalog } from '../models/model.ts';
import { type Actor, systemActor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { packageToJson } from './package-json.ts';
import { tellOfPackage } from './package-message.ts';
import type { SeedPackage } from './package-record.ts';
import { filesForTenant } from './seed-folder.ts';
import { isCsv, seedFilesIn, workbooksIn } from './seed-paths.ts';

interface NewPackage extends Pick<SeedPackage, 'source' | 'folder' | 'warnings'> {
  files: Map<string, OpenBytes>;
  quiet?: boolean;
}

export function demandSeedRight(actor: Actor): void {
  if (!actor.admin) throw new Refusal('forbidden', 'forbidden', 'Only administrators may load or see seed packages.');
}

export function packageTopic(tenant: Tenant, id: number): string {
  return `seeds/${tenant.id}/${id}`;
}

export async function loadPackage({ db }: Session, id: number): Promise<SeedPackage> {
  const seeds = await db.selectFrom('_packages').selectAll().where('id', '=', id).executeTakeFirst();
  if (!seeds) throw new Refusal('missing', 'package_not_found', `There is no seed package ${id}.`);
  return seeds as SeedPackage;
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

/** A seed file that is named after no model may have been meant for any, as Users.csv is for User. */
function mayHoldPasswords(catalog: Catalog, path: string, isSeedFile: boolean): boolean {
  if (!isCsv(path)) return false;
  const model = modelNameIn(catalog, path);
  return (isSeedFile && !findModel(catalog, model)) || mayHoldSecrets(catalog, model);
}

/** Ends a package, and purges its files of passwords. `error` says why its workflow could not go on. */
export function finishPackage(store: Store, tenant: Tenant, id: number, error?: string): Promise<void> {
  return transaction(store.pool, tenant, async (session) => {
    const { db } = session;
    const catalog = await store.catalogs.current(session);
    const warnings = [...(await loadPackage(session, id)).warnings, ...catalog.warnings];
    const { numUpdatedRows } = await db
      .updateTable('_packages')
      .set({ finishedAt: new Date(), error, warnings: JSON.stringify(warnings) })
      .where('id', '=', id)
      .where('finishedAt', 'is', null)
      .executeTakeFirstOrThrow();
    const seeds = await loadPackage(session, id);
    if (numUpdatedRows > 0) {
      await tellOfPackage(session, seeds);
      const { status } = await packageToJson(session, seeds, NO_LINKS);
      noteEnded(session, 'seeds', { id, status, submittedAt: seeds.createdAt });
    }
    for (const [path, file] of await listPackageFiles(session, id)) {
      if (!mayHoldPasswords(catalog, path, seedFilesIn([path], seeds.folder).length > 0)) continue;
      await db.deleteFrom('_package_files').where('package', '=', id).where('path', '=', path).execute();
      await discardFile(session, file.id);
    }
    await closeJob(session, 'seeds', id);
    await announce(session, packageTopic(tenant, id));
  });
}
