import { once } from 'node:events';
import type { NodeState } from '../../api/monitor.ts';
import { issueLocalTokens } from '../../core/access/local-tokens.ts';
import { upgradeDatabase } from '../../core/access/tenants.ts';
import { withConnection } from '../../core/db/session.ts';
import { listTenants } from '../../core/db/tenants.ts';
import { within } from '../../core/within.ts';
import { startQueues } from '../../worker/queues/queues.ts';
import { queueSettingsFrom } from '../../worker/queues/settings.ts';
import { CommandError } from '../command-error.ts';
import { lockDataFolder } from '../embedded/data-folder.ts';
import type { DataFlags } from '../flags.ts';
import { readServerFile, removeServerFile, writeServerFile } from '../server-file.ts';
import { type Addresses, type Backends, configuredAddresses, connect, startEmbedded } from './backends.ts';
import { listenAsWorker, serveHttp } from './http.ts';
import { GRACE_MILLISECONDS, listen } from './listener.ts';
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
      temporalUi: temporalAddress ? undefined : server.temporalUi,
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
  const listener = await (role === 'worker' ? listenAsWorker(options.host) : listen(options.host, options.port));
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

  const state: NodeState = { hasSeeds: false, isStopping: false };
  // These wind down side by side, so that a stop takes only as long as the slowest. Health is served until they have.
  const parts: ({ stop(): Promise<void> } | undefined)[] = [listener && { stop: listener.drain }];
  teardown.add(() => listener?.close());
  teardown.add(() => {
    state.isStopping = true;
    return within(GRACE_MILLISECONDS, Promise.all(parts.map((part) => part?.stop())));
  });
  const queues = role === 'api' ? undefined : await startQueues(backends.core, queueSettings);
  parts.push(queues);
  // `serve` stays ready without its queues: only mail and clean-up wait for them.
  if (role === 'worker') state.checkQueues = queues?.check;
  const worker = await workerModule?.startWorker(backends.core, backends.jobs, backends.temporal);
  parts.push(worker);
  const ended = Promise.race(worker ? [stopped, worker.running] : [stopped]);
  const seeds =
    named ?? (role === 'serve' && !options.withoutSeeds ? await seedsAtHand(backends, options.env) : undefined);
  const serverSeeds = { folder: seeds?.folder, environment: options.env };
  const app = role === 'worker' ? 'createWorkerApp' : 'createApp';
  if (listener) await serveHttp(listener, { ...backends, app, seeds: serverSeeds, state });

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
    const tokens = await issueLocalTokens(backends.core.pool, dataDir);
    await writeServerFile(dataDir, { pid: process.pid, url: listener.url, tokens, ...addresses });
    teardown.add(() => removeServerFile(dataDir));
  }
  state.hasSeeds = true;
  return { ...backends, ...addresses, url: listener?.url, stopped: ended };
}
