// What has been typed and not submitted. It is in the tab's own storage, so it outlives a reload and not the tab.
import { isPassword } from '../actions/action.ts';
import type { Values } from '../http/models.ts';
import type { WizardRun } from './wizard.ts';

/** Ids repeat among tenants. */
const keyOf = ({ id, startedAt }: WizardRun) => `millrace.wizard.${id}.${startedAt}`;

export function readDraft(run: WizardRun): Values {
  const draft: { revision: number; values: Values } | null = JSON.parse(sessionStorage.getItem(keyOf(run)) ?? 'null');
  return draft?.revision === run.revision ? draft.values : {};
}

export function saveDraft(run: WizardRun, all: Values): void {
  const kept = run.step.fields.filter((field) => field.editable && !isPassword(field));
  const values = Object.fromEntries(kept.map(({ key }) => [key, all[key]]));
  try {
    sessionStorage.setItem(keyOf(run), JSON.stringify({ revision: run.revision, values }));
  } catch {
    // The storage is full. An older draft would be taken for the latest.
    dropDraft(run);
  }
}

export function dropDraft(run: WizardRun): void {
  sessionStorage.removeItem(keyOf(run));
}
