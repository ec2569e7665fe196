import type { Generated } from 'kysely';

/** It is no model, so that no right on records reaches what people have filled in. */
interface WizardRunTable {
  id: Generated<number>;
  user: number | null;
  /** No reference, so that a wizard can be deleted while its runs stay. */
  form: number;
  wizard: string;
  status: Generated<string>;
  /** Grows with every move, and with every step that keeps the user where they are. */
  revision: Generated<number>;
  /** The current step has been submitted, and waits for its logic. */
  pending: Generated<boolean>;
  /** A `Progress` as JSON. It is text, because scripts may put anything into it. */
  progress: string;
  outcome: string | null;
  message: string | null;
  idempotencyKey: string | null;
  /** A digest of what was asked for, by which an Idempotency-Key tells one request from another. */
  request: string;
  startedAt: Generated<Date>;
  expiresAt: Date;
  finishedAt: Date | null;
}

interface WizardExecTable {
  id: Generated<number>;
  createdBy: string;
  lastUpdatedBy: string;
  wizard: string;
  run: number;
  step: string;
  status: string;
  nextStep: string | null;
  message: string | null;
  execLog: string;
  startedAt: Date;
  finishedAt: Date;
  user: number | null;
}

export interface WizardTables {
  _wizard_runs: WizardRunTable;
  DynamicWizardExecRecord: WizardExecTable;
}
