import type { Tenant } from '../db/tables.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import type { JobKind } from './open-jobs.ts';

/** What a job is called in the log, which is also its workflow's id. Workflows cannot import it, and spell it themselves. */
export function jobName(kind: JobKind, tenant: Tenant, id: number): string {
  return `${kind}/${tenant.name}/${id}`;
}

/** Gives the page of a job's workflow in Temporal's UI. */
export type HistoryLinks = (kind: JobKind, id: number) => string | null;

export const NO_LINKS: HistoryLinks = () => null;

/** Only administrators get links, because the UI is an operator's tool at an address that others need not know. */
export function historyLinks({ settings: { workflowsUrl } }: Store, { admin, tenant }: Actor): HistoryLinks {
  if (!workflowsUrl || !admin) return NO_LINKS;
  return (kind, id) => `${workflowsUrl}/${encodeURIComponent(jobName(kind, tenant, id))}`;
}
