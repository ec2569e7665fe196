import type { Pool } from '../db/pool.ts';
import { withConnection } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { findTenant } from '../db/tenants.ts';
import { Refusal } from '../errors.ts';
import type { JobRef } from './open-jobs.ts';

export async function tenantOfJob(pool: Pool, job: JobRef): Promise<Tenant> {
  const tenant = await withConnection(pool, (connection) => findTenant(connection, job.tenant));
  if (!tenant) throw new Refusal('missing', 'unknown_tenant', `This database has no tenant "${job.tenant}".`);
  return tenant;
}
