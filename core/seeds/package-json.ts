import { sql } from 'kysely';
import type { Session } from '../db/session.ts';
import { listPackageFiles } from '../files/package-files.ts';
import { type ImportJson, importToJson } from '../imports/import-json.ts';
import type { ImportStatus } from '../imports/import-model.ts';
import type { ImportRecord } from '../imports/import-record.ts';
import type { HistoryLinks } from '../jobs/history.ts';
import type { Page, Paging } from '../records/paging.ts';
import type { SeedPackage, SeedResult } from './package-record.ts';
import { pathWithin, seedFilesIn } from './seed-paths.ts';

interface SeedFileJson {
  fileName: string;
  unchanged: boolean;
  /** Empty for an unchanged file, and until the file's turn has come. */
  import: ImportJson | null;
}

function statusOf({ finishedAt, error, results }: SeedPackage, files: SeedFileJson[]): ImportStatus {
  if (!finishedAt) return results.length > 0 ? 'RUNNING' : 'NOT_START';
  if (error) return 'FAILED';
  const statuses = files.map((file) => (file.unchanged ? 'SUCCESS' : file.import?.status));
  if (statuses.every((status) => status === 'SUCCESS')) return 'SUCCESS';
  return statuses.every((status) => status === 'FAILED') ? 'FAILED' : 'PARTIAL_SUCCESS';
}

/** The files in the order of loading, then those whose place is not settled. */
async function allResults(session: Session, { id, folder, results, finishedAt, error }: SeedPackage) {
  if (finishedAt && !error) return results;
  const placed = new Set(results.map(({ path }) => path));
  const paths = seedFilesIn((await listPackageFiles(session, id)).keys(), folder);
  return [...results, ...paths.filter((path) => !placed.has(path)).map((path): SeedResult => ({ path }))];
}

async function filesOf(session: Session, seeds: SeedPackage, historyOf: HistoryLinks): Promise<SeedFileJson[]> {
  const results = await allResults(session, seeds);
  const ids = results.flatMap((result) => (result.unchanged ? [] : (result.import ?? [])));
  const query = session.db.selectFrom('ImportRecord').selectAll().where('id', '=', sql<number>`any(${ids})`);
  const imports = new Map(
    (await query.execute()).map((record) => [record.id, importToJson(record as ImportRecord, historyOf)]),
  );
  return results.map(({ path, unchanged = false, import: id = 0 }) => ({
    fileName: pathWithin(seeds.folder, path),
    unchanged,
    import: unchanged ? null : (imports.get(id) ?? null),
  }));
}

export async function packageToJson(session: Session, seeds: SeedPackage, historyOf: HistoryLinks) {
  const { id, source, folder, warnings, error, createdBy } = seeds;
  const files = await filesOf(session, seeds, historyOf);
  return {
    id,
    status: statusOf(seeds, files),
    source,
    folder,
    files,
    warnings,
    error,
    history: historyOf('seeds', id),
    createdBy,
    submittedAt: seeds.createdAt.toISOString(),
    finishedAt: seeds.finishedAt?.toISOString() ?? null,
  };
}

export type PackageJson = Awaited<ReturnType<typeof packageToJson>>;

/** Newest first. */
export async function listPackages(
  session: Session,
  { limit, offset }: Paging,
  historyOf: HistoryLinks,
): Promise<Page<PackageJson>> {
  const all = session.db.selectFrom('_packages');
  const items: PackageJson[] = [];
  for (const seeds of await all.selectAll().orderBy('id', 'desc').limit(limit).offset(offset).execute())
    items.push(await packageToJson(session, seeds as SeedPackage, historyOf));
  const { total } = await all.select(({ fn }) => fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  return { items, total };
}
