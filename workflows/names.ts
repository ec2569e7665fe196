import type { JobKind } from '../core/jobs/job-names.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';

export const WORKFLOW_TYPES = {
  import: 'importWorkflow',
  seeds: 'seedsWorkflow',
  action: 'actionWorkflow',
  outgoing: 'outgoingWorkflow',
  wizard: 'wizardWorkflow',
} as const satisfies Record<JobKind, string>;

export const STEP_UPDATE = 'step';

export function workflowId(kind: JobKind, { tenant, id }: JobRef): string {
  return `${kind}/${tenant}/${id}`;
}

/** Actions may run for an hour, and receivers may hang. Each kind has a queue of its own, and never holds up an import. */
export function sideQueue(taskQueue: string, kind: 'actions' | 'webhooks'): string {
  return `${taskQueue}-${kind}`;
}
