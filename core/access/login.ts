import { type Session, tableIn, transaction, withConnection, withSession } from '../db/session.ts';
import { listTenants } from '../db/tenants.ts';
import { Refusal } from '../errors.ts';
import { modelNamed } from '../models/catalog.ts';
import { withEveryRight } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { matchesPassword } from '../records/passwords.ts';
import { updateRecord } from '../records/save.ts';
import { transact } from '../records/tx.ts';
import { loadActor } from './actors.ts';
import { accountKey, limitAttempts } from './login-limit.ts';
import { issueToken } from './tokens.ts';

const LOGIN_DAYS = 14;
const SHORTEST_PASSWORD = 12;

export interface Credentials {
  username: string;
  password: string;
  tenant?: string;
}

interface Account {
  id: number;
  version: number;
  password: string | null;
  passwordExpired: boolean;
}

export async function findUser(session: Session, username: string, { lock = false } = {}) {
  const { rows } = await session.client.query<Account>(
    `select id, version, password, "passwordExpired" from ${tableIn(session, 'User')}
     where username = $1 ${lock ? 'for share' : ''}`,
    [username],
  );
  return rows[0];
}

function badCredentials(): Refusal {
  return new Refusal('unauthenticated', 'bad_credentials', 'The username or the password is wrong.');
}

/** An unknown user or tenant takes the same steps as a wrong password. */
async function verify(store: Store, { username, password, tenant: named }: Credentials) {
  const tenants = await withConnection(store.pool, listTenants);
  if (named === undefined && tenants.length > 1) {
    throw new Refusal('malformed', 'tenant_required', 'This server has several tenants. Name yours in "tenant".');
  }
  const tenant = named === undefined ? tenants[0] : tenants.find(({ name }) => name === named);
  return limitAttempts(store, accountKey(named ?? tenant?.name ?? '', username), async () => {
    const user = tenant && (await withSession(store.pool, tenant, (session) => findUser(session, username)));
    if (!(await matchesPassword(password, user?.password)) || !tenant || !user) throw badCredentials();
    return { tenant, user };
  });
}

async function startLogin(session: Session, user: number): Promise<string> {
  return (await issueToken(session, user, { expiresAt: new Date(Date.now() + LOGIN_DAYS * 86_400_000) })).token;
}

export async function logIn(store: Store, credentials: Credentials): Promise<string> {
  const { tenant, user } = await verify(store, credentials);
  return transaction(store.pool, tenant, async (session) => {
    // A password that was replaced while it was being checked must not leave a login behind.
    const current = await findUser(session, credentials.username, { lock: true });
    if (current?.password !== user.password) throw badCredentials();
    await loadActor(session, current.id);
    if (current.passwordExpired) {
      const message = 'This password has expired. Set a new one with POST /api/password.';
      throw new Refusal('unauthenticated', 'password_expired', message);
    }
    return startLogin(session, current.id);
  });
}

function refuseWeakPassword(password: string, current: string): void {
  const refuse = (code: string, message: string) => {
    throw new Refusal('invalid', code, message, [{ column: 'newPassword', code, message }]);
  };
  if ([...password].length < SHORTEST_PASSWORD)
    refuse('password_too_short', `The new password needs at least ${SHORTEST_PASSWORD} characters.`);
  if (password.normalize('NFKC') === current.normalize('NFKC'))
    refuse('password_unchanged', 'The new password must differ from the current one.');
}

/** Ends the user's logins, and returns the token of a new one. */
export async function changePassword(store: Store, credentials: Credentials, newPassword: string): Promise<string> {
  refuseWeakPassword(newPassword, credentials.password);
  const { tenant, user } = await verify(store, credentials);
  const actor = await withSession(store.pool, tenant, (session) => loadActor(session, user.id));
  return transact(store, withEveryRight(actor), async (tx) => {
    const values = { password: newPassword, passwordExpired: false };
    await updateRecord(tx, modelNamed(tx.catalog, 'User'), user.id, values, user.version);
    return startLogin(tx, user.id);
  });
}
