import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { get } from 'node:http';
import { join, resolve } from 'node:path';
import { startFailure } from './failure.ts';
import { LOOPBACK } from './free-ports.ts';
import { supervise } from './supervise.ts';
import { findTemporalBinary } from './temporal-binary.ts';

const portNames = ['grpc', 'ui', 'http', 'metrics'] as const;
type Ports = Record<(typeof portNames)[number], number>;

/** Starts the data folder's own Temporal server. The caller holds the folder's lock. */
export async function startTemporal(
  dataDir: string,
): Promise<{ address: string; uiUrl: string; stop(): Promise<void> }> {
  const folder = resolve(dataDir);
  const logFile = join(folder, 'temporal.log');
  const store = temporalStore(join(folder, 'temporal'));
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const command = await findTemporalBinary();
    const { ports, stop } = await supervise(portNames, (ports) => ({
      program: {
        command,
        args: startDevArguments(store.database, ports),
        stopSignal: 'SIGTERM',
        logFile,
        identityFile: join(folder, 'temporal.process'),
      },
      recover: store.prepare,
      async isReady() {
        if (!(await isServing(ports))) return false;
        await store.markComplete();
        return true;
      },
      startTimeoutMs: 90_000,
    }));
    return { address: `${LOOPBACK}:${ports.grpc}`, uiUrl: `http://${LOOPBACK}:${ports.ui}`, stop };
  } catch (error) {
    throw startFailure('Temporal', logFile, error);
  }
}

/** Temporal creates its tables only in a new file, so a file whose first start was cut short has to go. */
function temporalStore(folder: string) {
  const database = join(folder, 'temporal.db');
  const incomplete = join(folder, 'incomplete');
  return {
    database,
    async prepare(): Promise<void> {
      if (existsSync(database) && !existsSync(incomplete)) return;
      await mkdir(folder, { recursive: true, mode: 0o700 });
      await writeFile(incomplete, '');
      for (const suffix of ['', '-wal', '-shm', '-journal']) await rm(database + suffix, { force: true });
    },
    markComplete: () => rm(incomplete, { force: true }),
  };
}

function startDevArguments(database: string, ports: Ports): string[] {
  return [
    'server',
    'start-dev',
    `--db-filename=${database}`,
    `--ip=${LOOPBACK}`,
    `--port=${ports.grpc}`,
    `--ui-port=${ports.ui}`,
    `--http-port=${ports.http}`,
    `--metrics-port=${ports.metrics}`,
    '--sqlite-pragma=journal_mode=WAL',
    '--sqlite-pragma=synchronous=NORMAL',
    // These two keep it from calling out.
    '--ui-disable-news-fetch',
    '--dynamic-config-value=frontend.enableServerVersionCheck=false',
  ];
}

/** The HTTP API answers for the namespace only when the gRPC front end and the database behind it work. */
async function isServing({ http, ui }: Ports): Promise<boolean> {
  return (await answers(http, '/api/v1/namespaces/default')) && answers(ui, '/');
}

/** Not with fetch, whose parser would stay in memory for good. */
function answers(port: number, path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const request = get({ host: LOOPBACK, port, path, agent: false, signal: AbortSignal.timeout(2000) }, (response) => {
      resolve(response.resume().statusCode === 200);
    });
    request.on('error', () => resolve(false));
  });
}
