import { hash } from 'node:crypto';
import { Throttled } from '../errors.ts';
import type { Store, Tx } from '../records/context.ts';
import { counted } from '../values/wording.ts';

const WINDOW_MINUTES = 15;

function tooManyAttempts(seconds: number): Throttled {
  const wait = counted(Math.ceil(seconds / 60), 'minute');
  return new Throttled('too_many_attempts', `There were too many wrong passwords. Try again in ${wait}.`, seconds);
}

/** A digest, because names of any length arrive here, and so do passwords typed into the wrong box. */
export function accountKey(tenant: string, username: string): string {
  return hash('sha256', JSON.stringify([tenant, username]));
}

/** Counts the attempt as failed before it is made, so that no number of nodes can together exceed the limit. */
async function charge({ pool, limits }: Store, account: string): Promise<void> {
  await pool.query(`
    delete from millrace.login_failures where account in (
      select account from millrace.login_failures where "endsAt" <= now() for update skip locked)`);
  const { rowCount } = await pool.query(
    `insert into millrace.login_failures as f values ($1, 1, now() + make_interval(mins => $2))
     on conflict (account) do update
       set failures = f.failures + 1, "endsAt" = case when f.failures = 0 then excluded."endsAt" else f."endsAt" end
       where f.failures < $3::bigint`,
    [account, WINDOW_MINUTES, limits.loginAttempts],
  );
  if (rowCount) return;
  const { rows } = await pool.query<{ seconds: number }>(
    'select ceil(extract(epoch from "endsAt" - now()))::integer as seconds from millrace.login_failures where account = $1',
    [account],
  );
  throw tooManyAttempts(Math.max(1, rows[0]?.seconds ?? 1));
}

/** Earlier failures stay, or a program that logs in often would give a guesser endless tries. */
async function refund({ pool }: Store, account: string): Promise<void> {
  await pool.query('update millrace.login_failures set failures = failures - 1 where account = $1 and failures > 0', [
    account,
  ]);
}

const lastInLine = new Map<string, Promise<unknown>>();

/** Attempts under way count as failures, so a burst of good logins would otherwise reach the limit. */
async function inTurn<T>(account: string, work: () => Promise<T>): Promise<T> {
  const turn = (lastInLine.get(account) ?? Promise.resolve()).then(work, work);
  lastInLine.set(account, turn);
  try {
    return await turn;
  } finally {
    if (lastInLine.get(account) === turn) lastInLine.delete(account);
  }
}

/** Runs `verify` unless the account has used up its attempts. If that throws, it has one fewer. */
export function limitAttempts<T>(store: Store, account: string, verify: () => Promise<T>): Promise<T> {
  return inTurn(account, async () => {
    await charge(store, account);
    const verified = await verify();
    await refund(store, account);
    return verified;
  });
}

export async function forgetFailures({ client, tenant }: Tx, usernames: string[]): Promise<void> {
  if (usernames.length === 0) return;
  const accounts = usernames.map((username) => accountKey(tenant.name, username));
  await client.query('delete from millrace.login_failures where account = any($1)', [accounts]);
}
