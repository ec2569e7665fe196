// A keeper holds a pipe from Millrace, which closes however Millrace ends, kill -9 included, and then stops its server.
import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { Duplex } from 'node:stream';
import { identify } from './process-identity.ts';

export const GRACE_SECONDS = 20;

export interface Program {
  command: string;
  args: string[];
  account?: { uid: number; gid: number };
  stopSignal: NodeJS.Signals;
  /** Used instead of the signal where signals cannot be caught. */
  stopCommand?: { command: string; args: string[] };
  logFile: string;
  /** Where the server's pid and start time are written down. */
  identityFile: string;
}

/** Starts a server and its keeper. `child` ends as the server does, and closes when both are gone. */
export type Keeper = (program: Program, options: SpawnOptions, log: number) => { child: ChildProcess; stop(): void };

// Takes the signal and the server's pid. A line on the pipe says that the server has ended. The pid cannot pass to a
// stranger meanwhile, because it names the keeper's own process group.
const WATCH = [
  'read -r ended && exit',
  'kill -s "$1" "$2"',
  'waited=0',
  `while [ $((waited += 1)) -le ${GRACE_SECONDS} ]; do sleep 1; kill -0 "$2" || exit; done`,
  'kill -s KILL "$2"',
].join('; ');

// The keeper ignores stop signals, since a service manager may send them to every process at once. The brackets keep
// it from being the server's child, whose end PostgreSQL would take for a crash.
const START = `
  (trap '' INT TERM HUP; /bin/sh -c '${WATCH}' millrace-keeper "$1" $$ <&3 >/dev/null 2>&1 &)
  shift
  exec "$@" 3<&-`;

/** The shell leaves a keeper of about 1 MB behind and becomes the server. */
export const shellKeeper: Keeper = ({ command, args, account, stopSignal, identityFile }, options, log) => {
  const child = spawn('/bin/sh', ['-c', START, 'sh', stopSignal.replace(/^SIG/, ''), command, ...args], {
    ...options,
    ...account,
    stdio: ['ignore', log, log, 'pipe'],
  });
  let forcing: NodeJS.Timeout | undefined;
  function stop(): void {
    if (!forcing && child.kill(stopSignal)) forcing = setTimeout(() => child.kill('SIGKILL'), GRACE_SECONDS * 1000);
  }
  const pipe = child.stdio?.[3] as Duplex | undefined;
  pipe?.on('error', () => {});
  // A server that has lost its keeper could outlive Millrace.
  pipe?.on('close', stop).resume();
  child.on('exit', () => {
    clearTimeout(forcing);
    pipe?.end('\n');
  });
  try {
    if (child.pid) writeFileSync(identityFile, JSON.stringify(identify(child.pid) ?? null));
  } catch (error) {
    child.kill('SIGKILL');
    throw error;
  }
  return { child, stop };
};

/** For Windows, which has no sh. It takes 45 MB. */
export const nodeKeeper: Keeper = (program, options, log) => {
  const script = join(import.meta.dirname, `node-keeper${extname(import.meta.filename)}`);
  const child = spawn(process.execPath, [script, JSON.stringify(program)], { ...options, stdio: ['pipe', log, log] });
  return { child, stop: () => child.stdin?.destroy() };
};
