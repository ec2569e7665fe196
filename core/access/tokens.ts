import { createHash, randomBytes } from 'node:crypto';
import type { Pool } from '../db/pool.ts';
import { type Session, sessionOn, withConnection } from '../db/session.ts';
import { findTenant } from '../db/tenants.ts';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import { loadActor } from './actors.ts';

/** The number is the tenant, which says in which schema to look for the rest. */
const TOKEN = /^mr_(\d{1,9})_[\w-]{43}$/;

function digestOf(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export async function issueToken(session: Session, user: number, about: { name?: string; expiresAt?: Date }) {
  const token = `mr_${session.tenant.id}_${randomBytes(32).toString('base64url')}`;
  await session.db.deleteFrom('_tokens').where('user', '=', user).where('expiresAt', '<', new Date()).execute();
  await session.db
    .insertInto('_tokens')
    .values({ user, digest: digestOf(token), ...about })
    .execute();
  return token;
}

export async function revokeToken(session: Session, token: string): Promise<void> {
  await session.db.deleteFrom('_tokens').where('digest', '=', digestOf(token)).execute();
}

export async function authenticate(pool: Pool, token: string | undefined): Promise<Actor> {
  const tenantId = TOKEN.exec(token ?? '')?.[1];
  const actor =
    token &&
    tenantId &&
    (await withConnection(pool, async (connection) => {
      const tenant = await findTenant(connection, Number(tenantId));
      if (!tenant) return undefined;
      const session = sessionOn(connection, tenant);
      const found = await session.db
        .selectFrom('_tokens')
        .selectAll()
        .where('digest', '=', digestOf(token))
        .executeTakeFirst();
      return found && !(found.expiresAt && found.expiresAt < new Date()) ? loadActor(session, found.user) : undefined;
    }));
  if (actor) return actor;
  throw new Refusal(
    'unauthenticated',
    'unauthenticated',
    'Log in, and send the token as "Authorization: Bearer <token>".',
  );
}
