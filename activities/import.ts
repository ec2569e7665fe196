import { applySegment, orderWaitingRows } from '../core/imports/apply/segment.ts';
import { finishImport } from '../core/imports/finish.ts';
import { inspectImport } from '../core/imports/inspect.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import type { Store } from '../core/records/context.ts';
import { runForJob } from './job-activity.ts';

export function importActivities(store: Store) {
  return {
    inspectImport: (job: JobRef) =>
      runForJob(store, job, (tenant, signal) => inspectImport(store, tenant, job.id, signal)),
    applySegment: (job: JobRef) =>
      runForJob(store, job, (tenant, signal) => applySegment(store, tenant, job.id, signal)),
    orderWaitingRows: (job: JobRef) => runForJob(store, job, (tenant) => orderWaitingRows(store, tenant, job.id)),
    finishImport: (job: JobRef, interruption?: string) =>
      runForJob(store, job, (tenant) => finishImport(store, tenant, job.id, interruption)),
  };
}

export type ImportActivities = ReturnType<typeof importActivities>;
