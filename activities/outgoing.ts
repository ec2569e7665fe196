import type { Core } from '../core/core.ts';
import { sendDue } from '../core/integrations/outgoing/send-due.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { runForJob } from './job-activity.ts';

export function outgoingActivities(core: Core) {
  return { sendDue: (job: JobRef) => runForJob(core, job, (tenant, signal) => sendDue(core, tenant, job.id, signal)) };
}

export type OutgoingActivities = ReturnType<typeof outgoingActivities>;
