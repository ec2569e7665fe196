import type { Pool } from '../db/pool.ts';
import { withConnection, withSession } from '../db/session.ts';
import { listTenants } from '../db/tenants.ts';
import { findUser } from './login.ts';
import { issueToken } from './tokens.ts';

const NAME = 'command line on the server';

/** A token of each tenant's admin, for whoever can read the data folder. It replaces the one made before. */
export async function issueLocalTokens(pool: Pool, kept: Record<string, string> = {}): Promise<Record<string, string>> {
  const tokens = { ...kept };
  for (const tenant of await withConnection(pool, listTenants)) {
    if (Object.hasOwn(tokens, tenant.name)) continue;
    await withSession(pool, tenant, async (session) => {
      const admin = await findUser(session, 'admin');
      if (!admin) return;
      await session.db.deleteFrom('_tokens').where('user', '=', admin.id).where('name', '=', NAME).execute();
      tokens[tenant.name] = (await issueToken(session, admin.id, { name: NAME })).token;
    });
  }
  return tokens;
}
