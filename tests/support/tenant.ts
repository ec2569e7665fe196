import { randomUUID, scryptSync } from 'node:crypto';
import { ensureTenant } from '../../core/access/tenants.ts';
import { sealed } from '../../core/records/passwords.ts';
import { setScene } from '../engine/in-process.ts';
import { Client, modelFiles } from './client.ts';
import { core, server } from './shared-server.ts';

export { core, server };

export function tenantName() {
  return `t${randomUUID().slice(0, 8)}`;
}

/** A stored hash names its own cost. At the real one, the logins of all tests would take a minute. */
function cheapHash(password) {
  const key = scryptSync(password, 'salt', 32, { N: 16, r: 1, p: 1 }).toString('base64');
  return `scrypt$16$1$1$${btoa('salt')}$${key}`;
}

async function logInCheaply(tenant, credentials) {
  const update = `update ${tenant.schema}."User" set password = $2 where username = $1`;
  await core.pool.query(update, [credentials.username, cheapHash(credentials.password)]);
  return Client.logIn(server.url, { ...credentials, tenant: tenant.name });
}

/** The admin of a new tenant with these models. */
export async function newTenant(models, { timeZone } = {}) {
  const name = tenantName();
  const password = randomUUID();
  const { tenant } = await ensureTenant(core, {
    name,
    timeZone,
    adminPassword: sealed(cheapHash(password)),
    organization: { name, customiseEnable: true },
  });
  const admin = await Client.logIn(server.url, { tenant: name, username: 'admin', password });
  const equipped = Object.assign(admin, {
    tenant,
    async define(models) {
      const files = modelFiles(models);
      for (const model of ['DomainClass', 'DomainClassField']) await setScene(admin, model, files[`${model}.csv`]);
    },
    /** SQL in the tenant's schema, for what no route shows or does. */
    async sql(text) {
      const results = await core.pool.query(`begin; set local search_path = ${tenant.schema}; ${text}; commit`);
      return results.at(-2).rows;
    },
    /** A user with these rights, such as `{ Item: ['GET', 'POST'] }`. */
    async newUser(username, rights = {}, values = {}) {
      const role = await admin.create('Role', { name: username.toUpperCase() });
      const group = await admin.create('Group', { name: username });
      await admin.create('GroupRole', { group, role });
      for (const [model, methods] of Object.entries(rights)) {
        for (const httpMethod of methods)
          await admin.create('RequestMap', { httpMethod, url: `/${model}`, configAttribute: role.authority });
      }
      const credentials = { username, password: `${username}-has-a-password` };
      const user = await admin.create('User', { username, groups: [group], ...values });
      return Object.assign(await logInCheaply(tenant, credentials), { user, credentials });
    },
  });
  if (models) await equipped.define(models);
  return equipped;
}
