import type { Session } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import type { Paging } from '../records/paging.ts';
import { findToken, issueToken, TOKEN_FIELDS, type TokenTerms } from './tokens.ts';

/** `presented` is the caller's own token. An API token that could make others would outlive its expiry and revocation. */
export async function createApiToken(session: Session, presented: string, about: TokenTerms & { name: string }) {
  const login = await findToken(session, presented);
  if (!login || login.name !== null)
    throw new Refusal('forbidden', 'login_required', 'An API token cannot make tokens. Log in with your password.');
  return issueToken(session, login.user, about);
}

export async function listApiTokens(
  { db }: Session,
  actor: Actor,
  { user, limit, offset }: Paging & { user?: number },
) {
  let tokens = db.selectFrom('_tokens').where('name', 'is not', null);
  if (!actor.admin) tokens = tokens.where('user', '=', actor.userId);
  if (user !== undefined) tokens = tokens.where('user', '=', user);
  const items = await tokens.select(TOKEN_FIELDS).orderBy('id').limit(limit).offset(offset).execute();
  const { total } = await tokens.select(db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  return { items, total };
}

export async function revokeApiToken({ db }: Session, actor: Actor, id: number): Promise<void> {
  const token = db.deleteFrom('_tokens').where('id', '=', id).where('name', 'is not', null);
  const { numDeletedRows } = await (actor.admin ? token : token.where('user', '=', actor.userId)).executeTakeFirst();
  if (!numDeletedRows) throw new Refusal('missing', 'token_not_found', `There is no token ${id}.`);
}
