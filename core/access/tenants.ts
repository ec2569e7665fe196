import { hash, randomBytes } from 'node:crypto';
import { lock } from '../db/locks.ts';
import { migrateSystem, migrateTenant } from '../db/migrate.ts';
import { atomically, type Session, sessionOn, transaction, withConnection } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { listTenants } from '../db/tenants.ts';
import { modelNamed } from '../models/catalog.ts';
import { installBuiltIns } from '../models/install-built-ins.ts';
import type { Values } from '../models/model.ts';
import { systemActor } from '../records/actor.ts';
import type { Store, Tx } from '../records/context.ts';
import { createRecord } from '../records/save.ts';
import { txOn } from '../records/tx.ts';

export interface TenantSpec {
  name: string;
  timeZone?: string;
  /** The root organization's fields. */
  organization: Values;
  /** For the admin of a new tenant, in place of one that is made up. The tests pass a cheap hash. */
  adminPassword?: string;
}

export interface EnsuredTenant {
  tenant: Tenant;
  /** Set when the tenant is new and its admin's password was made up. It is not stored and cannot be asked for again. */
  generatedPassword?: string;
}

async function upgradeTables(store: Store, session: Session): Promise<void> {
  await migrateTenant(session);
  await installBuiltIns(session, store.catalogs);
}

async function installFeatures(store: Store, session: Session): Promise<void> {
  const tx = txOn(session, store, systemActor(session.tenant), await store.catalogs.current(session));
  for (const feature of store.features) await feature.install?.(tx);
}

export function upgradeTenant(store: Store, tenant: Tenant): Promise<void> {
  return transaction(store.pool, tenant, async (session) => {
    await upgradeTables(store, session);
    await installFeatures(store, session);
  });
}

/** Brings the database and every tenant in it up to this release. Any number of nodes may do so at once. */
export async function upgradeDatabase(store: Store): Promise<void> {
  const tenants = await withConnection(store.pool, async (connection) => {
    await atomically(connection, () => migrateSystem(connection));
    return listTenants(connection);
  });
  for (const tenant of tenants) await upgradeTenant(store, tenant);
}

function schemaFor(name: string): string {
  if (/^[a-z0-9_]{1,50}$/.test(name)) return `tenant_${name}`;
  const plain = name.toLowerCase().replace(/\W/g, '_').slice(0, 40);
  return `tenant_${plain}_${hash('sha256', name).slice(0, 8)}`;
}

/** Creates the tenant unless it exists. `firstPassword` is for the admin of the very first tenant. */
export function ensureTenant(store: Store, spec: TenantSpec, firstPassword?: string): Promise<EnsuredTenant> {
  return withConnection(store.pool, (connection) =>
    atomically(connection, async () => {
      await lock(connection, 'tenants');
      const others = await listTenants(connection);
      const { name, timeZone = 'UTC' } = spec;
      const existing = others.find((other) => other.name === name);
      if (existing && existing.timeZone === (spec.timeZone ?? existing.timeZone)) return { tenant: existing };
      const tenant = await connection.db
        .insertInto('millrace.tenants')
        .values({ name, schema: schemaFor(name), timeZone })
        .onConflict((conflict) => conflict.column('name').doUpdateSet({ timeZone }))
        .returningAll()
        .executeTakeFirstOrThrow();
      if (existing) return { tenant };

      const session = sessionOn(connection, tenant);
      await upgradeTables(store, session);
      const given = spec.adminPassword ?? (others.length === 0 ? firstPassword : undefined);
      const password = given || randomBytes(15).toString('base64url');
      const catalog = await store.catalogs.current(session);
      await populate(txOn(session, store, systemActor(tenant), catalog), spec, password);
      await installFeatures(store, session);
      const { rootOrganization } = tenant;
      await connection.db
        .updateTable('millrace.tenants')
        .set({ rootOrganization })
        .where('id', '=', tenant.id)
        .execute();
      return { tenant, generatedPassword: given ? undefined : password };
    }),
  );
}

async function populate(tx: Tx, spec: TenantSpec, password: string): Promise<void> {
  const create = async (model: string, values: Values) =>
    (await createRecord(tx, modelNamed(tx.catalog, model), values)).id;
  tx.tenant.rootOrganization = await create('Organization', spec.organization);
  const role = await create('Role', { authority: 'ROLE_ADMIN' });
  await create('Role', { authority: 'ROLE_DEVELOPER' });
  await create('Role', { authority: 'ROLE_USER' });
  const group = await create('Group', { name: 'Administrators' });
  await create('GroupRole', { group, role });
  await create('User', { username: 'admin', name: 'Administrator', password, groups: [group] });
}
