import type { NodeState } from '../../api/monitor.ts';
import type { ServerSeeds } from '../../core/seeds/reload-seeds.ts';
import { CommandError } from '../command-error.ts';
import type { Backends } from './backends.ts';
import { type Listener, listen } from './listener.ts';

/** A worker listens only if it is told where. */
export async function listenAsWorker(host: string): Promise<Listener | undefined> {
  const port = process.env.MILLRACE_WORKER_PORT;
  if (!port) return undefined;
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65_535)
    throw new CommandError('MILLRACE_WORKER_PORT must be a whole number up to 65535.');
  return listen(host, Number(port), 'MILLRACE_WORKER_PORT');
}

interface Serving extends Backends {
  app: 'createApp' | 'createWorkerApp';
  seeds: ServerSeeds;
  state: NodeState;
}

/** Begins to answer requests. */
export async function serveHttp(listener: Listener, { app, core, jobs, seeds, state }: Serving): Promise<void> {
  const [apps, { createMonitor }] = await Promise.all([import('../../api/app.ts'), import('../../api/monitor.ts')]);
  listener.handleWith(
    apps[app]({
      core,
      jobs,
      seeds,
      monitor: createMonitor(core.pool, jobs, state),
      get stopping() {
        return listener.hurry;
      },
    }),
  );
}
