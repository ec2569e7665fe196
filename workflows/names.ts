import type { JobKind, JobRef } from '../core/jobs/open-jobs.ts';

export const WORKFLOW_TYPES = {
  import: 'importWorkflow',
  seeds: 'seedsWorkflow',
  action: 'actionWorkflow',
  wizard: 'wizardWorkflow',
} as const satisfies Record<JobKind, string>;

export const STEP_UPDATE = 'step';

export function workflowId(kind: JobKind, { tenant, id }: JobRef): string {
  return `${kind}/${tenant}/${id}`;
}

/** Actions may run for an hour each, so they have a queue of their own and never hold up an import. */
export function actionQueue(taskQueue: string): string {
  return `${taskQueue}-actions`;
}
