import { sql } from 'kysely';
import { unlessRunning } from '../db/locks.ts';
import { type Session, tableIn } from '../db/session.ts';
import { log } from '../log.ts';
import { mailAttempts } from '../metrics/instruments.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';
import { isMailAddress } from './mail-settings.ts';

export const MAIL_DAYS = 3;
const LONGEST_PAUSE_SECONDS = 900;
const MOST_AT_ONCE = 200;

export interface Mail {
  /** The same at every attempt, and different from every other mail's. */
  key: string;
  to: string;
  title: string;
  body: string;
  link: string | null;
  createdAt: Date;
}

export interface MailFailure {
  error: string;
  isFinal: boolean;
}

/** Gives nothing once the server has taken the mail. */
export type SendMail = (mail: Mail) => Promise<MailFailure | undefined>;

interface DueMail extends Omit<Mail, 'key'> {
  mailAttempts: number;
  isActive: boolean;
  isStale: boolean;
}

/**
 * Whoever writes a message need not know whether mail is on: an API node has no need of SMTP_URL. So every message
 * starts out due, and workers keep track of the time in which mail was off.
 */
export async function switchMailOff(session: Session): Promise<void> {
  await session.client.query(
    `update ${tableIn(session, '_mail_switch')} set "offSince" = now() where "offSince" is null`,
  );
}

/** If mail was off, drops that of the messages which were written from then until `since`. */
export async function switchMailOn(session: Session, since: string): Promise<void> {
  const [state, messages] = [tableIn(session, '_mail_switch'), tableIn(session, '_messages')];
  await session.client.query(
    `with was as (select "offSince" from ${state} where "offSince" is not null for update),
     dropped as (
       update ${messages} set "mailDueAt" = null from was
       where "mailDueAt" is not null and "createdAt" >= "offSince" and "createdAt" < $1
     )
     update ${state} set "offSince" = null where exists (select from was)`,
    [since],
  );
}

export function dueMails({ db }: Session): Promise<{ id: number; mailAttempts: number }[]> {
  return db
    .selectFrom('_messages')
    .select(['id', 'mailAttempts'])
    .where('mailDueAt', '<=', sql<Date>`now()`)
    .orderBy('mailDueAt')
    .limit(MOST_AT_ONCE)
    .execute();
}

async function loadDue(session: Session, id: number): Promise<DueMail | undefined> {
  const { rows } = await session.client.query<DueMail>(
    `select title, body, link, "createdAt", "mailAttempts", coalesce(trim(email), '') as "to",
       coalesce(enabled and not "accountLocked" and not "accountExpired", false) as "isActive",
       "createdAt" < now() - make_interval(days => $2) as "isStale"
     from ${tableIn(session, '_messages')} m left join ${tableIn(session, 'User')} u on u.id = m."user"
     where m.id = $1 and "mailDueAt" <= now()`,
    [id, MAIL_DAYS],
  );
  return rows[0];
}

function obstacleTo({ to, isActive, isStale }: DueMail): MailFailure | undefined {
  const final = (error: string) => ({ error, isFinal: true });
  if (isStale) return final(`It could not be sent within ${MAIL_DAYS} days.`);
  if (!isActive) return final('The account is disabled, locked, expired or deleted.');
  return isMailAddress(to) ? undefined : final("The user's email is not one plain address.");
}

async function recordAttempt({ db }: Session, id: number, attempts: number, failure?: MailFailure): Promise<void> {
  const pause = Math.min(2 ** (attempts - 1), LONGEST_PAUSE_SECONDS);
  await db
    .updateTable('_messages')
    .set({
      mailAttempts: attempts,
      mailDueAt: failure && !failure.isFinal ? sql`now() + make_interval(secs => ${pause})` : null,
      mailedAt: failure ? null : sql`now()`,
      mailError: failure ? storable(failure.error) : null,
    })
    .where('id', '=', id)
    .execute();
}

/**
 * Tries a message's mail once, if it is due and nobody else is at it, so a job may come any number of times. The lock
 * is the connection's and not the row's: it ends with a killed worker, and a slow server does not hold up the inbox.
 */
export function deliverMail(session: Session, id: number, send: SendMail): Promise<void> {
  const tenant = session.tenant.id;
  return unlessRunning(session, `mail/${tenant}/${id}`, async () => {
    const due = await loadDue(session, id);
    if (!due) return;
    const failure = obstacleTo(due) ?? (await send({ ...due, key: `${tenant}.${id}.${due.createdAt.getTime()}` }));
    const attempts = due.mailAttempts + 1;
    await recordAttempt(session, id, attempts, failure);
    mailAttempts.inc({ status: failure ? (failure.isFinal ? 'FAILED' : 'PENDING') : 'DELIVERED' });
    if (!failure) return;
    const verdict = failure.isFinal ? 'a mail was given up' : 'a mail will be tried again';
    log.warn({ tenant: session.tenant.name, message: id, attempts, error: failure.error }, verdict);
  });
}
