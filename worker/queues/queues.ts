import { setTimeout } from 'node:timers/promises';
import type { Pool } from '../../core/db/pool.ts';
import { type Session, withConnection, withSession } from '../../core/db/session.ts';
import { listTenants } from '../../core/db/tenants.ts';
import { log } from '../../core/log.ts';
import { switchMailOff, switchMailOn } from '../../core/notifications/mail-outbox.ts';
import type { Store } from '../../core/records/context.ts';
import { cleanUpDuty } from './clean-up-duty.ts';
import type { Duty } from './duty.ts';
import { mailDuty } from './mail-duty.ts';
import { checkRedis, type QueueSettings } from './settings.ts';

const FIRST_PAUSE_MILLISECONDS = 1000;
const LONGEST_PAUSE_MILLISECONDS = 15_000;
/** How long a stop waits for a mail that is under way. To break one off risks a duplicate. */
const GRACE_MILLISECONDS = 3000;

export interface RunningQueues {
  /** Throws if the backend does not answer, or if the queues have yet to open again after an error. */
  check(): Promise<void>;
  stop(): Promise<void>;
}

async function inEachTenant(pool: Pool, work: (session: Session) => Promise<void>): Promise<void> {
  for (const tenant of await withConnection(pool, listTenants)) await withSession(pool, tenant, work);
}

/** Keeps the queues open through any outage, until `signal` aborts. */
async function keepServing(
  { pool }: Store,
  redisUrl: string | undefined,
  duties: Duty[],
  signal: AbortSignal,
  drain: () => Promise<unknown>,
  onBroken: () => void,
): Promise<void> {
  // The first pause also keeps BullMQ from loading while the process starts.
  for (let pause = FIRST_PAUSE_MILLISECONDS; await setTimeout(pause, true, { signal }).catch(() => false); ) {
    const start = performance.now();
    try {
      const { postgresBackend, redisBackend } = await import('./backends.ts');
      const { serveDuties } = await import('./serve-duties.ts');
      const backend = redisUrl ? redisBackend(redisUrl) : postgresBackend(pool.options.connectionString);
      await serveDuties(backend, duties, signal, drain);
    } catch (error) {
      onBroken();
      log.warn({ error: String(error) }, 'mail and clean-up wait until their queues can be reached');
      const hadRecovered = performance.now() - start > LONGEST_PAUSE_MILLISECONDS;
      pause = hadRecovered ? FIRST_PAUSE_MILLISECONDS : Math.min(pause * 1.5, LONGEST_PAUSE_MILLISECONDS);
    }
  }
}

/** Starts mail delivery and the clean-up, which run on BullMQ. */
export async function startQueues(store: Store, { redisUrl, mail }: QueueSettings): Promise<RunningQueues> {
  const { pool } = store;
  const [stopping, overdue] = [new AbortController(), new AbortController()];
  const duties = [cleanUpDuty(store, stopping.signal)];
  if (redisUrl) await checkRedis(redisUrl);
  if (mail) {
    const { smtpSender } = await import('../../core/notifications/smtp.ts');
    // The database's clock is the one that dates the messages, more finely than a Date can.
    const { rows } = await pool.query<{ since: string }>('select now()::text as since');
    const since = rows[0]?.since ?? 'now';
    // Not left to the queue: after a crash before it opens, this worker's messages would pass for old ones.
    await inEachTenant(pool, (session) => switchMailOn(session, since));
    duties.push(mailDuty(pool, smtpSender(mail, overdue.signal), since));
  } else await inEachTenant(pool, switchMailOff);

  const inHand = new Set<Promise<void>>();
  let isBroken = false;
  const tracked = duties.map(
    (duty): Duty => ({
      ...duty,
      async feed(queue) {
        await duty.feed(queue);
        isBroken = false;
      },
      perform(data: unknown) {
        const job = duty.perform(data).finally(() => inHand.delete(job));
        inHand.add(job);
        return job;
      },
    }),
  );
  const drain = async () => {
    await Promise.race([Promise.allSettled(inHand), setTimeout(GRACE_MILLISECONDS, undefined, { ref: false })]);
    overdue.abort();
  };
  const serving = keepServing(store, redisUrl, tracked, stopping.signal, drain, () => {
    isBroken = true;
  });
  return {
    async check() {
      if (isBroken) throw new Error('The queues are closed.');
      // BullMQ reports no error for a Redis that hangs.
      if (redisUrl) await checkRedis(redisUrl);
    },
    async stop() {
      stopping.abort();
      await serving;
      await drain();
      // In a rolling deploy, a worker that still had SMTP_URL may have switched mail on again.
      if (!mail)
        await Promise.race([
          inEachTenant(pool, switchMailOff).catch(() => {}),
          setTimeout(1000, undefined, { ref: false }),
        ]);
    },
  };
}
