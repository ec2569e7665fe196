import { loadRun as loadActionRun } from '../core/actions/run-record.ts';
import type { Session } from '../core/db/session.ts';
import { loadImport } from '../core/imports/import-record.ts';
import { timeToNext } from '../core/integrations/outgoing/outbox.ts';
import type { JobKind } from '../core/jobs/job-names.ts';
import { loadPackage } from '../core/seeds/package-record.ts';
import { loadRun as loadWizardRun, statusOf } from '../core/wizards/run-record.ts';

interface Standing {
  createdAt?: Date;
  /** There is work that its workflow should not sleep through. */
  isDue?: boolean;
}

/** What an open job's record says, for the sweep to hold against its workflow. */
export const STANDING: Record<JobKind, (session: Session, id: number) => Promise<Standing>> = {
  async import(session, id) {
    const { dateCreated, status } = await loadImport(session, id);
    return { createdAt: dateCreated, isDue: status !== 'PAUSED' };
  },
  async wizard(session, id) {
    const run = await loadWizardRun(session, id);
    return { createdAt: run.startedAt, isDue: run.pending || statusOf(run) !== 'RUNNING' };
  },
  seeds: async (session, id) => ({ createdAt: (await loadPackage(session, id)).createdAt }),
  action: async (session, id) => ({ createdAt: (await loadActionRun(session, id)).dateCreated }),
  outgoing: async (session, id) => ({ isDue: (await timeToNext(session, id)) === 0 }),
};
