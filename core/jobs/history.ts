import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { type JobKind, jobName } from './job-names.ts';

/** Gives the page of a job's workflow in Temporal's UI. */
export type HistoryLinks = (kind: JobKind, id: number) => string | null;

export const NO_LINKS: HistoryLinks = () => null;

/** Only administrators get links, because the UI is an operator's tool at an address that others need not know. */
export function historyLinks({ settings: { workflowsUrl } }: Store, { admin, tenant }: Actor): HistoryLinks {
  if (!workflowsUrl || !admin) return NO_LINKS;
  return (kind, id) => `${workflowsUrl}/${encodeURIComponent(jobName(kind, tenant, id))}`;
}
