import type { Connection } from './session.ts';
import type { Tenant } from './tables.ts';

export function listTenants({ db }: Connection): Promise<Tenant[]> {
  return db.selectFrom('millrace.tenants').selectAll().orderBy('id').execute();
}

export function findTenant({ db }: Connection, idOrName: number | string): Promise<Tenant | undefined> {
  const column = typeof idOrName === 'number' ? 'id' : 'name';
  return db.selectFrom('millrace.tenants').selectAll().where(column, '=', idOrName).executeTakeFirst();
}
