import { z } from 'zod';
import type { Pool } from '../../core/db/pool.ts';
import { sessionOn, withConnection } from '../../core/db/session.ts';
import { findTenant, listTenants } from '../../core/db/tenants.ts';
import { deliverMail, dueMails, type SendMail, switchMailOn } from '../../core/notifications/mail-outbox.ts';
import { type Duty, FORGOTTEN } from './duty.ts';

const mailJob = z.object({ tenant: z.int(), id: z.int() });

/** `since` is when this worker started. Pauses between attempts are the outbox's, so that they outlive the queue. */
export function mailDuty(pool: Pool, send: SendMail, since: string): Duty {
  return {
    queue: 'millrace-mail',
    concurrency: 4,
    feedMilliseconds: 500,
    async feed(queue) {
      for (const tenant of await withConnection(pool, listTenants)) {
        const due = await withConnection(pool, async (connection) => {
          const session = sessionOn(connection, tenant);
          // For a tenant that is newer than this worker.
          await switchMailOn(session, since);
          return dueMails(session);
        });
        // BullMQ drops a job whose id is in the queue already.
        const jobs = due.map(({ id, mailAttempts }) => ({
          name: 'mail',
          data: { tenant: tenant.id, id },
          opts: { ...FORGOTTEN, jobId: `mail-${tenant.id}-${id}-${mailAttempts}` },
        }));
        if (jobs.length > 0) await queue.addBulk(jobs);
      }
    },
    perform: (data) =>
      withConnection(pool, async (connection) => {
        const job = mailJob.parse(data);
        const tenant = await findTenant(connection, job.tenant);
        if (tenant) await deliverMail(sessionOn(connection, tenant), job.id, send);
      }),
  };
}
