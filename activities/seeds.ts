import type { JobRef } from '../core/jobs/open-jobs.ts';
import type { Store } from '../core/records/context.ts';
import { finishPackage } from '../core/seeds/finish-package.ts';
import { nextSeedStep } from '../core/seeds/next-seed.ts';
import { runForJob } from './job-activity.ts';

export function seedActivities(store: Store) {
  return {
    nextSeedStep: (job: JobRef) => runForJob(store, job, (tenant) => nextSeedStep(store, tenant, job.id)),
    finishSeeds: (job: JobRef, interruption?: string) =>
      runForJob(store, job, (tenant) => finishPackage(store, tenant, job.id, interruption)),
  };
}

export type SeedActivities = ReturnType<typeof seedActivities>;
