import { useState } from 'react';
import { api, newKey } from '../http/api.ts';
import { useEvents } from '../http/events.ts';
import { queries, useDo } from '../http/queries.ts';
import type { ActionRun } from './action.ts';

export const runUrl = (id: number | string) => `/api/action-runs/${encodeURIComponent(id)}`;

/** An ended run never changes, so a late answer must not take its place. */
export function keepRun(run: ActionRun): void {
  const queryKey = [runUrl(run.id)];
  if (run.finishedAt) void queries.cancelQueries({ queryKey }, { revert: false });
  queries.setQueryData<ActionRun>(queryKey, (known) => (known?.finishedAt ? known : run));
}

export function useRunEvents(run: ActionRun): void {
  useEvents<ActionRun>(run.finishedAt ? undefined : `${runUrl(run.id)}/events`, keepRun);
}

/** Makes a run. The key stays until one is made, so trying again after a lost answer makes no second one. */
export function useSubmitRun(url: string, onRun: (run: ActionRun) => void) {
  const [key, setKey] = useState(newKey);
  return useDo((body: object) => api.post<ActionRun>(url, body, { headers: { 'Idempotency-Key': key } }), {
    showsError: true,
    keepsViews: true,
    onDone(run) {
      setKey(newKey());
      keepRun(run);
      onRun(run);
    },
  });
}
