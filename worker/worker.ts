import { fileURLToPath } from 'node:url';
import { DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { allActivities } from '../activities/index.ts';
import type { Core } from '../core/core.ts';
import { log } from '../core/log.ts';
import type { JobClient, TemporalSettings } from '../workflows/client.ts';
import { sideQueue } from '../workflows/names.ts';
import { runCallRelay, runRelay } from './relay.ts';

const CONCURRENT_ACTIVITIES = 16;
/** One that waits for its receiver holds no database connection. */
const CONCURRENT_RECEIVERS = 200;
/** At a stop, an action may still finish: a script would have to start over, and a command is never run again. */
const ACTION_GRACE_MILLISECONDS = 5000;

export interface RunningWorker {
  /** Rejects if the worker stops by itself. */
  running: Promise<unknown>;
  stop(): Promise<void>;
}

export async function startWorker(core: Core, jobs: JobClient, settings: TemporalSettings): Promise<RunningWorker> {
  Runtime.install({
    shutdownSignals: [],
    // Activities log their own errors, with the cause that they keep out of Temporal.
    logger: new DefaultLogger('ERROR', ({ message, meta }) =>
      log.error({ job: meta?.workflowId, error: String(meta?.error ?? '') }, message),
    ),
    telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' }, forward: {} } },
  });
  const connection = await NativeConnection.connect(settings.connection);
  const shared = {
    connection,
    namespace: settings.namespace,
    activities: allActivities(core),
    maxHeartbeatThrottleInterval: '2 seconds',
    shutdownForceTime: '15 seconds',
  } as const;
  const sideWorker = (
    kind: Parameters<typeof sideQueue>[1],
    maxConcurrentActivityTaskExecutions: number,
    shutdownGraceTime = 0,
  ) =>
    Worker.create({
      ...shared,
      taskQueue: sideQueue(settings.taskQueue, kind),
      maxConcurrentActivityTaskExecutions,
      shutdownGraceTime,
      // Each poll that a frozen worker has left open swallows a task until its heartbeat is missed.
      maxConcurrentActivityTaskPolls: 1,
    });
  const workers = [
    await Worker.create({
      ...shared,
      taskQueue: settings.taskQueue,
      workflowBundle: { codePath: fileURLToPath(new URL('../workflow-bundle.js', import.meta.url)) },
      maxConcurrentActivityTaskExecutions: CONCURRENT_ACTIVITIES,
      maxCachedWorkflows: 200,
      // A workflow that was cached on a dead worker moves on after this long.
      stickyQueueScheduleToStartTimeout: '2 seconds',
    }),
    await sideWorker('actions', core.limits.asyncActions, ACTION_GRACE_MILLISECONDS),
    await sideWorker('webhooks', CONCURRENT_RECEIVERS),
  ];
  const stopping = new AbortController();
  const runs = [
    ...workers.map((worker) => worker.run()),
    runRelay(core, jobs, stopping.signal),
    runCallRelay(core, jobs, stopping.signal),
  ];
  const running = Promise.all(runs);
  return {
    running,
    async stop() {
      stopping.abort();
      for (const worker of workers) if (worker.getState() === 'RUNNING') worker.shutdown();
      await Promise.allSettled([running, ...runs]);
      await connection.close().catch(() => {});
    },
  };
}
