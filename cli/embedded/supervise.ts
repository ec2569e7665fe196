import { appendFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from './failure.ts';
import { freePorts } from './free-ports.ts';
import type { Program } from './keepers.ts';
import { endLeftover, type KeptProcess, keep } from './kept-process.ts';
import { waitUntil } from './wait.ts';

export interface Server {
  program: Program;
  /** Clears away what a crash leaves behind. Runs before each start, when the last run's process is gone. */
  recover?(): Promise<void>;
  /** Throws when waiting longer cannot help. */
  isReady(): Promise<boolean>;
  startTimeoutMs: number;
}

const PORT_TAKEN = /address already in use|could not create any TCP\/IP sockets|only one usage of each socket/i;
const PORT_ATTEMPTS = 3;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;

/** Starts a server on free ports, and starts it again on the same ones whenever it dies, until `stop`. */
export async function supervise<Name extends string>(
  portNames: readonly Name[],
  serverOn: (ports: Record<Name, number>) => Server,
): Promise<{ ports: Record<Name, number>; stop(): Promise<void> }> {
  const stopping = new AbortController();
  for (let attempt = 1; ; attempt++) {
    const ports = await freePorts(portNames);
    const server = serverOn(ports);
    try {
      const watching = keepAlive(server, await start(server, stopping.signal), stopping.signal);
      return {
        ports,
        stop() {
          stopping.abort();
          return watching;
        },
      };
    } catch (error) {
      // Another process can take a port between our finding it free and the server binding it.
      if (attempt === PORT_ATTEMPTS || !PORT_TAKEN.test(causeOf(error))) throw error;
    }
  }
}

async function start(server: Server, stopping: AbortSignal): Promise<KeptProcess> {
  await endLeftover(server.program);
  await server.recover?.();
  const run = keep(server.program);
  try {
    const settled = async () => stopping.aborted || run.hasEnded() || (await server.isReady());
    if (!(await waitUntil(settled, server.startTimeoutMs))) {
      throw new Error(`it was not ready after ${server.startTimeoutMs / 1000} seconds`);
    }
    if (run.hasEnded()) throw await run.failure();
    return run;
  } catch (error) {
    await run.stop();
    throw error;
  }
}

async function keepAlive(server: Server, first: KeptProcess, stopping: AbortSignal): Promise<void> {
  const stopped = new Promise((resolve) => stopping.addEventListener('abort', resolve));
  let run: KeptProcess | undefined = first;
  while (run) {
    await Promise.race([run.ended, stopped]);
    if (stopping.aborted) break;
    await note(server, `the server ended with code ${await run.ended}; starting it again`);
    run = await restart(server, stopping);
  }
  await run?.stop();
  await endLeftover(server.program);
  await server.recover?.();
}

async function restart(server: Server, stopping: AbortSignal): Promise<KeptProcess | undefined> {
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    await sleep(pause, undefined, { signal: stopping }).catch(() => {});
    if (stopping.aborted) return undefined;
    try {
      return await start(server, stopping);
    } catch (error) {
      await note(server, `could not start it again: ${causeOf(error)}`);
    }
  }
}

async function note(server: Server, message: string): Promise<void> {
  // A full disk, a likely reason for the crash, must not end the supervision too.
  await appendFile(server.program.logFile, `${new Date().toISOString()} millrace: ${message}\n`).catch(() => {});
}
