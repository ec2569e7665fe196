import {
  Client,
  Connection,
  type ConnectionOptions,
  WithStartWorkflowOperation,
  WorkflowExecutionAlreadyStartedError,
  type WorkflowExecutionStatusName,
  type WorkflowHandle,
  WorkflowNotFoundError,
} from '@temporalio/client';
import type { Pool } from '../core/db/pool.ts';
import { withConnection } from '../core/db/session.ts';
import { jobsWithMessages, markDelivered, type OpenJob } from '../core/jobs/open-jobs.ts';
import { log } from '../core/log.ts';
import { STEP_UPDATE, WORKFLOW_TYPES, workflowId } from './names.ts';

export interface TemporalSettings {
  connection: Pick<ConnectionOptions, 'address' | 'tls'> & { apiKey?: string; metadata?: Record<string, string> };
  namespace: string;
  taskQueue: string;
}

export interface WorkflowState {
  status: WorkflowExecutionStatusName;
  /** Only a signal, a timer or a child can move it on. */
  isAsleep: boolean;
  closedAt?: Date;
  /** It was started in place of one that had failed. */
  isSecondTry: boolean;
}

const CALL_MILLISECONDS = 5000;
/** An idle worker polls anew each minute, and Temporal lists one that has gone for five. */
const POLL_SECONDS = 75;
const ACTIVITY_QUEUE = 2;

/** The one place where Millrace starts, signals and updates workflows. */
export class JobClient {
  readonly #connection: Connection;
  readonly #client: Client;
  readonly #settings: TemporalSettings;
  readonly #pool: Pool;
  #delivery: Promise<void> = Promise.resolve();
  #isQueued = false;

  constructor(settings: TemporalSettings, pool: Pool) {
    // After an outage, gRPC would otherwise wait up to two minutes before it tries again.
    this.#connection = Connection.lazy({
      ...settings.connection,
      channelArgs: { 'grpc.max_reconnect_backoff_ms': 1000 },
    });
    this.#client = new Client({ connection: this.#connection, namespace: settings.namespace });
    this.#settings = settings;
    this.#pool = pool;
  }

  /** Throws unless Temporal answers and has the namespace. */
  async check(): Promise<void> {
    const { namespace } = this.#settings;
    await this.#soon(() => this.#connection.workflowService.describeNamespace({ namespace }), 3000);
  }

  /** Whether any worker has asked for work lately. */
  async hasWorker(): Promise<boolean> {
    const { namespace, taskQueue: name } = this.#settings;
    const request = { namespace, taskQueue: { name }, taskQueueType: ACTIVITY_QUEUE };
    const { pollers } = await this.#soon(() => this.#connection.workflowService.describeTaskQueue(request));
    return pollers.some(({ lastAccessTime }) => Number(lastAccessTime?.seconds) > Date.now() / 1000 - POLL_SECONDS);
  }

  /** Tells Temporal what the outbox holds. It never throws: what stays behind goes with the next call. */
  deliver(): Promise<void> {
    if (this.#isQueued) return this.#delivery;
    this.#isQueued = true;
    this.#delivery = this.#delivery.then(async () => {
      this.#isQueued = false;
      try {
        for (const job of await withConnection(this.#pool, jobsWithMessages))
          await this.#hand(job, () => this.send(job));
      } catch (error) {
        log.warn({ error: String(error) }, 'the outbox of jobs could not be delivered');
      }
    });
    return this.#delivery;
  }

  /** Makes sure that the job's workflow runs, and passes on its pending signal. */
  async send(job: OpenJob, memo?: Pick<WorkflowState, 'isSecondTry'>): Promise<void> {
    const { workflow } = this.#client;
    const { kind, pending } = job;
    const options = { ...this.#startOptions(job), memo };
    await this.#soon<unknown>(() =>
      pending && pending !== 'start'
        ? workflow.signalWithStart(WORKFLOW_TYPES[kind], { ...options, signal: pending, signalArgs: [] })
        : workflow.start(WORKFLOW_TYPES[kind], { ...options, workflowIdConflictPolicy: 'USE_EXISTING' }),
    );
  }

  /**
   * Hands a wizard's submitted step to its workflow, which it starts if Temporal does not know it. Says whether a
   * worker has accepted the update. It never throws: a step that was not accepted stays in the outbox.
   */
  async update(job: OpenJob): Promise<boolean> {
    const startWorkflowOperation = new WithStartWorkflowOperation(WORKFLOW_TYPES[job.kind], {
      ...this.#startOptions(job),
      workflowIdConflictPolicy: 'USE_EXISTING',
    });
    // It rejects together with the update, and nobody else listens to it.
    startWorkflowOperation.workflowHandle().catch(() => {});
    const options = { startWorkflowOperation, waitForStage: 'ACCEPTED' } as const;
    try {
      return await this.#hand(job, () =>
        this.#soon(() => this.#client.workflow.startUpdateWithStart(STEP_UPDATE, options)),
      );
    } catch (error) {
      log.warn({ error: String(error) }, 'a wizard step is waiting in the outbox');
      return false;
    }
  }

  /** Nothing if Temporal does not know the job's workflow. */
  stateOf(job: OpenJob): Promise<WorkflowState | undefined> {
    return this.#ifKnown(job, async (handle) => {
      const { status, closeTime, memo, raw } = await handle.describe();
      return {
        status: status.name,
        isAsleep: !raw.pendingWorkflowTask && !raw.pendingActivities?.length,
        closedAt: closeTime,
        isSecondTry: memo?.isSecondTry === true,
      };
    });
  }

  /** Has a sleeping workflow read its job's record again. */
  wake(job: OpenJob): Promise<void> {
    return this.#ifKnown(job, (handle) => handle.signal('resume'));
  }

  async close(): Promise<void> {
    await this.#delivery;
    await this.#connection.close();
  }

  #startOptions({ kind, tenant, id, pending }: OpenJob) {
    const job = { tenant, id };
    // The sweep may not have seen yet that a wizard's workflow was terminated, and a step must not bring it back.
    const workflowIdReusePolicy = kind === 'wizard' && pending ? ('REJECT_DUPLICATE' as const) : undefined;
    return {
      workflowId: workflowId(kind, job),
      taskQueue: this.#settings.taskQueue,
      args: [job],
      workflowIdReusePolicy,
    };
  }

  /** Takes a message out of the outbox once `call` has passed it on. If the workflow has closed, the sweep takes over. */
  async #hand(job: OpenJob, call: () => Promise<unknown>): Promise<boolean> {
    let isSuspect = false;
    try {
      await call();
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
      isSuspect = true;
    }
    await withConnection(this.#pool, (connection) => markDelivered(connection, job, { isSuspect }));
    return !isSuspect;
  }

  async #ifKnown<T>(job: OpenJob, call: (handle: WorkflowHandle) => Promise<T>): Promise<T | undefined> {
    try {
      return await this.#soon(() => call(this.#client.workflow.getHandle(workflowId(job.kind, job))));
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) return undefined;
      throw error;
    }
  }

  #soon<T>(call: () => Promise<T>, milliseconds = CALL_MILLISECONDS): Promise<T> {
    return this.#connection.withDeadline(Date.now() + milliseconds, call);
  }
}
