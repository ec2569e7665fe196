import type { Announcements } from '../db/announcements.ts';
import type { Pool } from '../db/pool.ts';
import { withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { NO_LINKS } from '../jobs/history.ts';
import { type PackageJson, packageToJson } from './package-json.ts';
import { loadPackage, packageTopic } from './package-record.ts';

export function readPackage(
  { pool }: { pool: Pool },
  tenant: Tenant,
  id: number,
  historyOf = NO_LINKS,
): Promise<PackageJson> {
  return withSession(pool, tenant, async (session) =>
    packageToJson(session, await loadPackage(session, id), historyOf),
  );
}

/** The package once it has ended, or as it stands when `signal` aborts. */
export async function awaitPackage(
  core: { pool: Pool; announcements: Announcements },
  tenant: Tenant,
  id: number,
  signal: AbortSignal,
  historyOf = NO_LINKS,
): Promise<PackageJson> {
  for await (const _ of core.announcements.changes(packageTopic(tenant, id), signal)) {
    if ((await withSession(core.pool, tenant, (session) => loadPackage(session, id))).finishedAt) break;
  }
  return readPackage(core, tenant, id, historyOf);
}
