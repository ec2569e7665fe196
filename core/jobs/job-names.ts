import type { Tenant } from '../db/tables.ts';

export const JOB_KINDS = ['import', 'seeds', 'action', 'wizard', 'outgoing'] as const;
export type JobKind = (typeof JOB_KINDS)[number];

/** What a job is called in the log, which is also its workflow's id. Workflows cannot import it, and spell it themselves. */
export function jobName(kind: JobKind, tenant: Tenant, id: number): string {
  return `${kind}/${tenant.name}/${id}`;
}
