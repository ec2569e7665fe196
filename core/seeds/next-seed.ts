import { loadActor } from '../access/actors.ts';
import { lock } from '../db/locks.ts';
import type { Tenant } from '../db/tables.ts';
import { listPackageFiles } from '../files/package-files.ts';
import type { StoredFile } from '../files/stored-files.ts';
import { type ImportRecord, loadImport } from '../imports/import-record.ts';
import { createRetry } from '../imports/retry.ts';
import { createImport, modelNameIn } from '../imports/submit.ts';
import { isUndone } from '../imports/undo/submit.ts';
import { systemActor } from '../records/actor.ts';
import type { Store, Tx } from '../records/context.ts';
import { transact } from '../records/tx.ts';
import type { SeedPackage, SeedResult } from './package-record.ts';
import { loadPackage } from './package-record.ts';
import { readSeedFile, type SeedFile } from './seed-file.ts';
import { orderSeedFiles, stageOf } from './seed-order.ts';
import { pathWithin, seedFilesIn } from './seed-paths.ts';

/** Run this import and ask again; ask again in a moment; or finish. */
export type SeedStep = { import: number } | 'wait' | 'finish';

/** Decides a package's next import. Asked twice, it gives the same one until that has ended. */
export function nextSeedStep(store: Store, tenant: Tenant, id: number): Promise<SeedStep> {
  return transact(store, systemActor(tenant), async (tx) => {
    await lock(tx, `seeds/${tenant.id}`);
    const seeds = await loadPackage(tx, id);
    if (seeds.finishedAt) return 'finish';
    // Packages load in the order they came, or an old one could undo a new one.
    const older = tx.db.selectFrom('_packages').select('id').where('id', '<', id).where('finishedAt', 'is', null);
    if (await older.executeTakeFirst()) return 'wait';
    const latest = seeds.results.findLast((result) => result.import !== undefined)?.import;
    if (latest !== undefined && !(await loadImport(tx, latest)).finishedAt) return { import: latest };

    tx.actor = await loadActor(tx, seeds.user);
    const step = await advance(tx, seeds);
    await tx.db
      .updateTable('_packages')
      .set({ results: JSON.stringify(seeds.results) })
      .where('id', '=', id)
      .execute();
    return step;
  });
}

async function advance(tx: Tx, seeds: SeedPackage): Promise<SeedStep> {
  const files = await listPackageFiles(tx, seeds.id);
  for (;;) {
    if (seeds.results.every((result) => result.import !== undefined))
      seeds.results.push(...(await nextStage(tx, seeds, files)));
    const next = seeds.results.find((result) => result.import === undefined);
    if (!next) return 'finish';
    Object.assign(next, await load(tx, seeds, await readSeedFile(tx, files, next.path)));
    if (!next.unchanged) return { import: next.import ?? 0 };
  }
}

async function nextStage(
  tx: Tx,
  { folder, results }: SeedPackage,
  files: Map<string, StoredFile>,
): Promise<SeedResult[]> {
  const remaining = seedFilesIn(files.keys(), folder).filter((path) => !results.some((result) => result.path === path));
  const stages = Map.groupBy(remaining, (path) => stageOf(tx.catalog, modelNameIn(tx.catalog, path)));
  const stage: SeedFile[] = [];
  for (const path of stages.get(Math.min(...stages.keys())) ?? []) stage.push(await readSeedFile(tx, files, path));
  return orderSeedFiles(stage).map(({ path }) => ({ path }));
}

/** The last import of this file that counts: it read these very bytes, or it wrote something from other bytes. */
async function lastImportOf({ db }: Tx, fileName: string, md5: string): Promise<ImportRecord | undefined> {
  const query = db
    .selectFrom('ImportRecord')
    .selectAll()
    .where('package', 'is not', null)
    .where('fileName', '=', fileName)
    .where('retryOf', 'is', null)
    .where('reading', 'is not', null)
    .where((eb) => eb.or([eb('md5', '=', md5), eb('open', '<', eb.ref('total'))]));
  return (await query.orderBy('id', 'desc').limit(1).executeTakeFirst()) as ImportRecord | undefined;
}

async function load(
  tx: Tx,
  seeds: SeedPackage,
  { path, model, file, md5 }: SeedFile,
): Promise<Omit<SeedResult, 'path'>> {
  const fileName = pathWithin(seeds.folder, path);
  const last = await lastImportOf(tx, fileName, md5);
  if (last?.md5 !== md5 || last.status === 'CANCELLED' || (await isUndone(tx, last.id))) {
    return {
      import: (await createImport(tx, tx.actor, { model, fileName, md5, file: file.id, package: seeds.id }, null)).id,
    };
  }
  if (!last.finishedAt) return { import: last.id };
  return last.open === 0
    ? { import: last.id, unchanged: true }
    : { import: (await createRetry(tx, tx.actor, last, {}, null)).id };
}
