import { hash } from 'node:crypto';
import { resolve } from 'node:path';
import type { Pool } from '../db/pool.ts';
import { withConnection, withSession } from '../db/session.ts';
import { listTenants } from '../db/tenants.ts';
import { findUser } from './login.ts';
import { issueToken } from './tokens.ts';

/** A token of each tenant's admin, for whoever can read the data folder. It replaces the one made before for that folder. */
export async function issueLocalTokens(
  pool: Pool,
  dataDir: string,
  kept: Record<string, string> = {},
): Promise<Record<string, string>> {
  const name = `command line on the server (${hash('sha256', resolve(dataDir)).slice(0, 8)})`;
  const tokens = { ...kept };
  for (const tenant of await withConnection(pool, listTenants)) {
    if (Object.hasOwn(tokens, tenant.name)) continue;
    await withSession(pool, tenant, async (session) => {
      const admin = await findUser(session, 'admin');
      if (!admin) return;
      await session.db.deleteFrom('_tokens').where('user', '=', admin.id).where('name', '=', name).execute();
      tokens[tenant.name] = (await issueToken(session, admin.id, { name })).token;
    });
  }
  return tokens;
}
