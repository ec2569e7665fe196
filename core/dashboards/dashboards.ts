import { isOfferedTo } from '../access/audience.ts';
import { Refusal } from '../errors.ts';
import { type StoredForm, storedForms } from '../forms/stored-forms.ts';
import { findNamed } from '../models/spelling.ts';
import type { Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { dashboardInfoSchema } from './widget-model.ts';

export const isDashboard = (form: { type?: unknown }) => form.type === 'DASHBOARD';

/** Oldest first. */
export async function offeredDashboards(tx: Tx): Promise<StoredForm[]> {
  return (await storedForms(tx)).filter((form) => isDashboard(form) && isOfferedTo(tx.actor, form));
}

/** One that is offered to the actor. */
export async function dashboardNamed(tx: Tx, name: string): Promise<StoredForm> {
  const dashboard = findNamed((await storedForms(tx)).filter(isDashboard), name);
  if (!dashboard) throw new Refusal('missing', 'dashboard_not_found', `There is no dashboard ${quoted(name)}.`);
  if (isOfferedTo(tx.actor, dashboard)) return dashboard;
  const message = `You may not see the dashboard ${quoted(name)}. It is for other roles or another organization.`;
  throw new Refusal('forbidden', 'forbidden', message);
}

export function dashboardToJson({ id, name, label, description, extInfo }: StoredForm) {
  const info = dashboardInfoSchema.safeParse(JSON.parse(extInfo ?? '{}')).data;
  return { id, name, label, description, refreshInterval: info?.refreshInterval || null };
}
