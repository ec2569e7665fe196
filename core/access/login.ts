import type { Pool } from '../db/pool.ts';
import { type Session, tableIn, withConnection, withSession } from '../db/session.ts';
import { listTenants } from '../db/tenants.ts';
import { Refusal } from '../errors.ts';
import { matchesPassword } from '../records/passwords.ts';
import { loadActor } from './actors.ts';
import { issueToken } from './tokens.ts';

const LOGIN_DAYS = 14;

export interface Credentials {
  username: string;
  password: string;
  tenant?: string;
}

export async function findUser(session: Session, username: string) {
  const { rows } = await session.client.query<{ id: number; password: string | null; passwordExpired: boolean }>(
    `select id, password, "passwordExpired" from ${tableIn(session, 'User')} where username = $1`,
    [username],
  );
  return rows[0];
}

export async function logIn(pool: Pool, credentials: Credentials): Promise<string> {
  const tenants = await withConnection(pool, listTenants);
  if (credentials.tenant === undefined && tenants.length > 1) {
    throw new Refusal('malformed', 'tenant_required', 'This server has several tenants. Name yours in "tenant".');
  }
  const tenant =
    credentials.tenant === undefined ? tenants[0] : tenants.find(({ name }) => name === credentials.tenant);
  const user = tenant && (await withSession(pool, tenant, (session) => findUser(session, credentials.username)));
  if (!(await matchesPassword(credentials.password, user?.password)) || !tenant || !user) {
    throw new Refusal('unauthenticated', 'bad_credentials', 'The username or the password is wrong.');
  }
  if (user.passwordExpired) throw new Refusal('unauthenticated', 'password_expired', 'This password has expired.');
  return withSession(pool, tenant, async (session) => {
    await loadActor(session, user.id);
    return issueToken(session, user.id, { expiresAt: new Date(Date.now() + LOGIN_DAYS * 86_400_000) });
  });
}
