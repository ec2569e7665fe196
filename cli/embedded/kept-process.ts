import { closeSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { constants } from 'node:os';
import { dirname } from 'node:path';
import { nodeKeeper, type Program, shellKeeper } from './keepers.ts';
import { endProcess, type ProcessIdentity } from './process-identity.ts';
import { openLog } from './server-log.ts';

export interface KeptProcess {
  /** The exit code; 128 plus the number of a signal. */
  ended: Promise<number>;
  hasEnded(): boolean;
  stop(): Promise<void>;
  /** Why it ended, from what it logged. */
  failure(): Promise<Error>;
}

/** Runs a program under a keeper, so that it cannot outlive this process for long. */
export function keep(program: Program, keeper = process.platform === 'win32' ? nodeKeeper : shellKeeper): KeptProcess {
  const log = openLog(program.logFile);
  const options = {
    cwd: dirname(program.logFile),
    env: serverEnvironment(),
    // Out of the terminal's process group: Ctrl-C must reach Millrace only, which stops its worker first.
    detached: true,
    windowsHide: true,
  };
  let kept: ReturnType<typeof keeper>;
  try {
    kept = keeper(program, options, log.fd);
  } finally {
    closeSync(log.fd);
  }

  let hasEnded = false;
  let spawnError: Error | undefined;
  const ended = new Promise<number>((resolve) => {
    kept.child.on('close', (code, signal) => resolve(signal ? 128 + constants.signals[signal] : (code ?? 1)));
    kept.child.on('error', (error) => {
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
      kept.stop();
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
