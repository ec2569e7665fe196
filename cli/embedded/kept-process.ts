import { spawn } from 'node:child_process';
import { closeSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { endProcess, type ProcessIdentity } from './process-identity.ts';
import { openLog } from './server-log.ts';

export interface Program {
  command: string;
  args: string[];
  account?: { uid: number; gid: number };
  stopSignal: NodeJS.Signals;
  /** Used instead of the signal where signals cannot be caught. */
  stopCommand?: { command: string; args: string[] };
  logFile: string;
  /** Where the keeper writes down which process it started. */
  identityFile: string;
}

export interface KeptProcess {
  /** The exit code; 128 plus the number of a signal. */
  ended: Promise<number>;
  hasEnded(): boolean;
  stop(): Promise<void>;
  /** Why it ended, from what it logged. */
  failure(): Promise<Error>;
}

const keeper = join(import.meta.dirname, `keeper${extname(import.meta.filename)}`);

/** Runs a program under a keeper, so that it cannot outlive this process for long. */
export function keep(program: Program): KeptProcess {
  const log = openLog(program.logFile);
  const child = spawn(process.execPath, [keeper, JSON.stringify(program)], {
    cwd: dirname(program.logFile),
    env: serverEnvironment(),
    // Out of the terminal's process group: Ctrl-C must reach Millrace only, which stops its worker first.
    detached: true,
    stdio: ['pipe', log.fd, log.fd],
    windowsHide: true,
  });
  closeSync(log.fd);

  let hasEnded = false;
  let spawnError: Error | undefined;
  const ended = new Promise<number>((resolve) => {
    child.on('exit', (code) => resolve(code ?? 1));
    child.on('error', (error) => {
      spawnError = error;
      resolve(1);
    });
  }).finally(() => {
    hasEnded = true;
  });

  return {
    ended,
    hasEnded: () => hasEnded,
    async stop() {
      child.stdin?.destroy();
      await ended;
      await endLeftover(program);
    },
    failure: async () => spawnError ?? new Error((await log.complaint()) ?? `it exited with code ${await ended}`),
  };
}

/** Ends the process that an earlier keeper started, if that very process still runs. */
export async function endLeftover(program: Pick<Program, 'identityFile' | 'stopSignal'>): Promise<void> {
  const identity = await readFile(program.identityFile, 'utf8')
    .then((text): ProcessIdentity | null => JSON.parse(text))
    .catch(() => null);
  if (identity) await endProcess(identity, program.stopSignal, 5000);
  await rm(program.identityFile, { force: true });
}

/** Settings meant for Millrace, or for the user's own servers, must not steer these. */
function serverEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(PG|TEMPORAL_|MILLRACE_|NODE_OPTIONS)/.test(name),
  );
  return { ...Object.fromEntries(inherited), LC_ALL: 'C' };
}
