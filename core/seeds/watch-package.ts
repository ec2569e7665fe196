import type { Announcements } from '../db/announcements.ts';
import type { Pool } from '../db/pool.ts';
import { withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { type ImportRecord, loadImport } from '../imports/import-record.ts';
import { loadPackage, packageTopic } from './seed-package.ts';

export interface SeedReport {
  error: string | null;
  files: { record: ImportRecord; unchanged: boolean }[];
}

/** What became of each file, once the package has ended. */
export async function awaitPackage(
  { pool, announcements }: { pool: Pool; announcements: Announcements },
  tenant: Tenant,
  id: number,
  signal: AbortSignal,
): Promise<SeedReport> {
  for await (const _ of announcements.changes(packageTopic(tenant, id), signal)) {
    const report = await withSession(pool, tenant, async (session) => {
      const { finishedAt, results, error } = await loadPackage(session, id);
      if (!finishedAt) return undefined;
      const files: SeedReport['files'] = [];
      for (const { import: importId, unchanged = false } of results) {
        if (importId !== undefined) files.push({ record: await loadImport(session, importId), unchanged });
      }
      return { error, files };
    });
    if (report) return report;
  }
  throw signal.reason;
}
