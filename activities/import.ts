import type { Tenant } from '../core/db/tables.ts';
import { applySegment, type ImportStep, orderWaitingRows } from '../core/imports/apply/segment.ts';
import { finishImport } from '../core/imports/finish.ts';
import { inspectImport } from '../core/imports/inspect.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import type { Store } from '../core/records/context.ts';
import { runForJob } from './job-activity.ts';

/** The step that comes next, or that the import has ended and been cleared up after. */
export type ImportProgress = ImportStep | 'done';

/** After this long, the next step is left to another activity, so that other jobs get their turn at the worker. */
const TURN_MILLISECONDS = 5000;

/** Takes as many steps as fit in a turn. For a small file, an activity costs more than all of its steps together. */
async function advanceImport(store: Store, tenant: Tenant, id: number, signal: AbortSignal): Promise<ImportProgress> {
  const deadline = performance.now() + TURN_MILLISECONDS;
  let step = await inspectImport(store, tenant, id, signal);
  while ((step === 'apply' || step === 'order') && performance.now() < deadline) {
    signal.throwIfAborted();
    step = step === 'apply' ? await applySegment(store, tenant, id, signal) : await orderWaitingRows(store, tenant, id);
  }
  if (step !== 'finish') return step;
  await finishImport(store, tenant, id);
  return 'done';
}

export function importActivities(store: Store) {
  return {
    advanceImport: (job: JobRef) =>
      runForJob(store, job, (tenant, signal) => advanceImport(store, tenant, job.id, signal)),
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
