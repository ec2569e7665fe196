import type { Generated } from 'kysely';

/** Its JSON is kept as text, so that numbers keep their digits and scripts may say anything. */
interface ActionRunTable {
  id: Generated<number>;
  version: Generated<number>;
  dateCreated: Generated<Date>;
  createdBy: string;
  lastUpdated: Generated<Date>;
  lastUpdatedBy: string;
  /** A name and no reference, so that an action can be deleted while its runs stay. */
  action: string;
  model: string;
  objectIds: string;
  parameters: string;
  ownerInfo: string | null;
  async: boolean;
  status: Generated<string>;
  cancelled: Generated<boolean>;
  progress: number | null;
  progressMessage: string | null;
  message: string | null;
  execResult: string | null;
  execLog: Generated<string>;
  redirect: string | null;
  download: number | null;
  rerunOf: number | null;
  tuningOf: number | null;
  instruction: string | null;
  conversation: string | null;
  startedAt: Date | null;
  finishedAt: Date | null;
  user: number | null;
  idempotencyKey: string | null;
  /** A digest of what was asked for, by which an Idempotency-Key tells one request from another. */
  request: string;
  /** The password parameters, until the run has ended. */
  secrets: string | null;
  /** Counts the times that it was taken up. Only the latest may write. */
  attempt: Generated<number>;
  commandStarted: Generated<boolean>;
  /** What a command or a language model answered, until the run has ended. */
  output: string | null;
  /** The seed package that a built-in action waits for. */
  package: number | null;
}

export interface ActionTables {
  DynamicActionExecRecord: ActionRunTable;
}
