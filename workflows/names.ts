import type { JobKind, JobRef } from '../core/jobs/open-jobs.ts';

export const WORKFLOW_TYPES = {
  import: 'importWorkflow',
  seeds: 'seedsWorkflow',
} as const satisfies Record<JobKind, string>;

export function workflowId(kind: JobKind, { tenant, id }: JobRef): string {
  return `${kind}/${tenant}/${id}`;
}
