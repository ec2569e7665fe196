import { fileURLToPath } from 'node:url';
import { DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { importActivities } from '../activities/import.ts';
import { seedActivities } from '../activities/seeds.ts';
import { log } from '../core/log.ts';
import type { Store } from '../core/records/context.ts';
import type { JobClient, TemporalSettings } from '../workflows/client.ts';
import { runRelay } from './relay.ts';

const CONCURRENT_ACTIVITIES = 16;

export interface RunningWorker {
  /** Rejects if the worker stops by itself. */
  running: Promise<unknown>;
  stop(): Promise<void>;
}

export async function startWorker(store: Store, jobs: JobClient, settings: TemporalSettings): Promise<RunningWorker> {
  Runtime.install({
    shutdownSignals: [],
    // Activities log their own errors, with the cause that they keep out of Temporal.
    logger: new DefaultLogger('ERROR', ({ message, meta }) => log.error({ error: String(meta?.error ?? '') }, message)),
    telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' }, forward: {} } },
  });
  const connection = await NativeConnection.connect(settings.connection);
  const worker = await Worker.create({
    connection,
    namespace: settings.namespace,
    taskQueue: settings.taskQueue,
    workflowBundle: { codePath: fileURLToPath(new URL('../workflow-bundle.js', import.meta.url)) },
    activities: { ...importActivities(store), ...seedActivities(store) },
    maxConcurrentActivityTaskExecutions: CONCURRENT_ACTIVITIES,
    maxCachedWorkflows: 200,
    // A workflow that was cached on a dead worker moves on after this long.
    stickyQueueScheduleToStartTimeout: '2 seconds',
    maxHeartbeatThrottleInterval: '2 seconds',
    shutdownForceTime: '15 seconds',
  });
  const stopping = new AbortController();
  const running = Promise.all([worker.run(), runRelay(store, jobs, stopping.signal)]);
  return {
    running,
    async stop() {
      stopping.abort();
      if (worker.getState() === 'RUNNING') worker.shutdown();
      await running.catch(() => {});
      await connection.close().catch(() => {});
    },
  };
}
