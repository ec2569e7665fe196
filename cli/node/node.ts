import { once } from 'node:events';
import { issueLocalTokens } from '../../core/access/local-tokens.ts';
import { upgradeDatabase } from '../../core/access/tenants.ts';
import { withConnection } from '../../core/db/session.ts';
import { listTenants } from '../../core/db/tenants.ts';
import type { ServerSeeds } from '../../core/seeds/reload-seeds.ts';
import { startQueues } from '../../worker/queues/queues.ts';
import { queueSettingsFrom } from '../../worker/queues/settings.ts';
import { CommandError } from '../command-error.ts';
import { lockDataFolder } from '../embedded/data-folder.ts';
import type { DataFlags } from '../flags.ts';
import { readServerFile, removeServerFile, writeServerFile } from '../server-file.ts';
import { type Addresses, type Backends, configuredAddresses, connect, startEmbedded } from './backends.ts';
import { type Listener, listen } from './listener.ts';
import { loadSeeds, provideTenant, readSeeds, seedsAtHand } from './load-seeds.ts';
import { Teardown } from './teardown.ts';

export type Role = 'serve' | 'api' | 'worker';

export interface NodeOptions extends DataFlags {
  role: Role;
  host: string;
  port: number;
  /** For a caller that loads the seeds itself. */
  withoutSeeds?: boolean;
  print(line: string): void;
  signal: AbortSignal;
}

export interface RunningNode extends Backends {
  url?: string;
  temporalUi?: string;
  /** Resolves at the stop signal, and rejects if the worker fails. */
  stopped: Promise<unknown>;
}

/** One role of several processes starts no servers: it uses the settings, else those of a running `serve`. */
export async function sharedAddresses(dataDir: string): Promise<Addresses | undefined> {
  const { databaseUrl, temporalAddress } = configuredAddresses();
  if (databaseUrl && temporalAddress) return {};
  const server = await readServerFile(dataDir);
  return (
    server && {
      databaseUrl: databaseUrl ? undefined : server.databaseUrl,
      temporalAddress: temporalAddress ? undefined : server.temporalAddress,
    }
  );
}

/** Starts a Millrace process, runs `work` once it is ready, and stops everything that it started. */
export async function withNode<T>(options: NodeOptions, work: (node: RunningNode) => Promise<T>): Promise<T> {
  const teardown = new Teardown();
  try {
    return await work(await start(options, teardown));
  } finally {
    await teardown.run();
  }
}

async function start(options: NodeOptions, teardown: Teardown): Promise<RunningNode> {
  const { role, dataDir, print, signal } = options;
  const stopped = signal.aborted ? Promise.resolve() : once(signal, 'abort');
  const queueSettings = queueSettingsFrom(process.env);
  const named = options.seeds && !options.withoutSeeds ? await readSeeds(options.seeds, options.env) : undefined;
  if (role === 'serve') teardown.add((await lockDataFolder(dataDir)).release);
  const listener = role === 'worker' ? undefined : await listen(options.host, options.port);
  teardown.add(() => listener?.close());
  // The worker's libraries take a second to load, which passes while the servers start.
  const [addresses, workerModule] = await Promise.all([
    role === 'serve' ? startEmbedded(dataDir, teardown) : sharedAddresses(dataDir),
    role === 'api' ? undefined : import('../../worker/worker.ts'),
  ]);
  if (!addresses)
    throw new CommandError(
      `millrace ${role} needs DATABASE_URL and TEMPORAL_ADDRESS. millrace serve runs without them.`,
    );
  const backends = await connect(addresses, teardown);
  await upgradeDatabase(backends.core);

  const queues = role === 'api' ? undefined : await startQueues(backends.core, queueSettings);
  teardown.add(() => queues?.stop());
  const worker = await workerModule?.startWorker(backends.core, backends.jobs, backends.temporal);
  teardown.add(() => worker?.stop());
  const ended = Promise.race(worker ? [stopped, worker.running] : [stopped]);
  const seeds =
    named ?? (role === 'serve' && !options.withoutSeeds ? await seedsAtHand(backends, options.env) : undefined);
  const serverSeeds = { folder: seeds?.folder, environment: options.env };
  const markReady = listener && (await startApi(listener, backends, serverSeeds, teardown));

  if (seeds) await Promise.race([loadSeeds(backends, seeds, print, signal), ended]);
  signal.throwIfAborted();
  if (role === 'serve' && listener) {
    if (!options.withoutSeeds && (await withConnection(backends.core.pool, listTenants)).length === 0) {
      await provideTenant(
        backends,
        { name: 'default', organization: { name: 'Default', customiseEnable: true } },
        print,
      );
    }
    const tokens = await issueLocalTokens(backends.core.pool);
    await writeServerFile(dataDir, { pid: process.pid, url: listener.url, tokens, ...addresses });
    teardown.add(() => removeServerFile(dataDir));
  }
  markReady?.();
  return { ...backends, ...addresses, url: listener?.url, stopped: ended };
}

async function startApi(
  listener: Listener,
  { core, jobs }: Backends,
  seeds: ServerSeeds,
  teardown: Teardown,
): Promise<() => void> {
  const { createApp } = await import('../../api/app.ts');
  const stopping = new AbortController();
  let ready = false;
  listener.handleWith(createApp({ core, jobs, seeds, isReady: () => ready, stopping: stopping.signal }));
  teardown.add(() => {
    stopping.abort();
    return listener.close();
  });
  return () => {
    ready = true;
  };
}
