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

/** What may be shown of a token. */
export const TOKEN_FIELDS = ['id', 'name', 'user', 'createdAt', 'expiresAt'] as const;

export interface TokenTerms {
  /** An API token has a name, and a login has none. */
  name?: string;
  expiresAt?: Date | null;
}

export async function issueToken({ db, tenant }: Session, user: number, terms: TokenTerms) {
  const token = `mr_${tenant.id}_${randomBytes(32).toString('base64url')}`;
  // An expired API token stays listed, so that its owner can see why a program stopped.
  await db
    .deleteFrom('_tokens')
    .where('user', '=', user)
    .where('name', 'is', null)
    .where('expiresAt', '<', new Date())
    .execute();
  const stored = await db
    .insertInto('_tokens')
    .values({ user, digest: digestOf(token), ...terms })
    .returning(TOKEN_FIELDS)
    .executeTakeFirstOrThrow();
  return { ...stored, token };
}

export function findToken({ db }: Session, token: string) {
  return db.selectFrom('_tokens').select(TOKEN_FIELDS).where('digest', '=', digestOf(token)).executeTakeFirst();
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
      const found = await findToken(session, token);
      return found && !(found.expiresAt && found.expiresAt < new Date()) ? loadActor(session, found.user) : undefined;
    }));
  if (actor) return actor;
  throw new Refusal(
    'unauthenticated',
    'unauthenticated',
    'Log in, and send the token as "Authorization: Bearer <token>".',
  );
}
