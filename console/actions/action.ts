import { type PageOf, withQuery } from '../http/api.ts';
import type { Field, Reference, Values } from '../http/models.ts';
import { useGet } from '../http/queries.ts';
import { counted } from '../parts/text.tsx';

export interface Target {
  model: string;
  objectIds: number[];
  ownerInfo?: { ownerId: number; ownerClassName: string; columnNameInOwnerClass: string } | null;
}

export interface Labelled {
  id: number;
  name: string;
  label: string;
  icon: string | null;
  helpText: string | null;
}

export interface Action extends Labelled {
  confirmType: 'NO_CONFIRM' | 'NO_POPUP_NO_CONFIRM' | 'DISPLAY_CONFIRM';
  confirmMessage: string | null;
  supportFineTuning: boolean;
  extInfo: { displayLabel: boolean; refreshPage: boolean };
  group: Labelled | null;
  parameters: Field[];
  fits: boolean;
  problem: string | null;
}

/** An action that the user has chosen to run. */
export interface Launch {
  key: string;
  action: Action;
  target: Target;
}

export interface ActionRun extends Target {
  id: number;
  action: string;
  parameters: Values;
  status: string;
  cancelled: boolean;
  progress: number | null;
  progressMessage: string | null;
  message: string | null;
  execResult: string | null;
  execLog: string | null;
  redirect: string | null;
  download: Reference | null;
  rerunOf: number | null;
  tuningOf: number | null;
  instruction: string | null;
  seedPackage: number | null;
  history: string | null;
  createdBy: string;
  submittedAt: string;
  finishedAt: string | null;
}

export function useActions({ model, objectIds, ownerInfo }: Target, enabled = true) {
  const url = withQuery('/api/actions', { model, objectIds: objectIds.join(), ...ownerInfo });
  return useGet<PageOf<Action>>(url, { enabled });
}

/** Why a listed action cannot be run. */
export function obstacleOf({ fits, problem }: Action): string | null {
  return problem ?? (fits ? null : 'It runs on one record at a time.');
}

export const runStatus = ({ cancelled, status }: ActionRun) => (cancelled ? 'CANCELLED' : status);

export const isPassword = ({ secret, displayComponentType }: Field) =>
  secret === true || displayComponentType?.toUpperCase().replace(/[\s_-]/g, '') === 'PASSWORD';

/** What stands above its form. */
export function questionOf(action: Action, count: number): string | null {
  if (action.confirmType !== 'DISPLAY_CONFIRM') return action.helpText;
  return action.confirmMessage ?? `Run this action${count > 0 ? ` on ${counted(count, 'record')}` : ''}?`;
}
