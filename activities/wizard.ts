import type { JobRef } from '../core/jobs/open-jobs.ts';
import type { Store } from '../core/records/context.ts';
import { advanceRun, finishWizardRun } from '../core/wizards/advance-run.ts';
import { runForJob } from './job-activity.ts';

export function wizardActivities(store: Store) {
  return {
    advanceWizard: (job: JobRef) =>
      runForJob(store, job, (tenant, signal) => advanceRun(store, tenant, job.id, signal)),
    finishWizard: (job: JobRef, interruption: string) =>
      runForJob(store, job, (tenant) => finishWizardRun(store, tenant, job.id, interruption)),
  };
}

export type WizardActivities = ReturnType<typeof wizardActivities>;
