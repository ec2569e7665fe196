import type { Field, Values } from '../http/models.ts';

export interface Described {
  id: number;
  name: string;
  label: string;
  description?: string | null;
}

export interface RunSummary {
  id: number;
  status: 'RUNNING' | 'COMPLETED' | 'CANCELLED' | 'EXPIRED';
  revision: number;
  pending: boolean;
  wizard: Described;
  step: Omit<Described, 'id'>;
  outcome: string | null;
  message: string | null;
  history: string | null;
  startedAt: string;
  expiresAt: string | null;
  finishedAt: string | null;
}

export interface WizardRun extends RunSummary {
  step: RunSummary['step'] & { fields: Field[] };
  steps: (Described & { icon: string | null; done: boolean })[];
  formValues: Values;
  direction: 'horizontal' | 'vertical';
  canGoBack: boolean;
}

export const runUrl = (id: number | string) => `/api/wizard-runs/${encodeURIComponent(id)}`;

export const wasRefused = ({ outcome }: RunSummary) => outcome === 'INTERRUPTED' || outcome === 'FAILED';
