import { announce } from '../db/announcements.ts';
import { transaction } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { listPackageFiles } from '../files/package-files.ts';
import { discardFile } from '../files/stored-files.ts';
import { mayHoldSecrets } from '../imports/secrets.ts';
import { modelNameIn } from '../imports/submit.ts';
import { NO_LINKS } from '../jobs/history.ts';
import { noteEnded } from '../jobs/job-events.ts';
import { closeJob } from '../jobs/open-jobs.ts';
import { findModel } from '../models/catalog.ts';
import type { Catalog } from '../models/model.ts';
import type { Store } from '../records/context.ts';
import { packageToJson } from './package-json.ts';
import { tellOfPackage } from './package-message.ts';
import { loadPackage, packageTopic } from './package-record.ts';
import { isCsv, seedFilesIn } from './seed-paths.ts';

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
