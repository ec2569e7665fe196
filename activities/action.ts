import { finishRun } from '../core/actions/end-run.ts';
import { performAsyncRun } from '../core/actions/perform-run.ts';
import type { Core } from '../core/core.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { runForJob } from './job-activity.ts';

export function actionActivities(core: Core) {
  return {
    performAction: (job: JobRef) =>
      runForJob(core, job, (tenant, signal) => performAsyncRun(core, tenant, job.id, signal)),
    finishAction: (job: JobRef, interruption: string) =>
      runForJob(core, job, (tenant) => finishRun(core, tenant, job.id, interruption)),
  };
}

export type ActionActivities = ReturnType<typeof actionActivities>;
