import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { waitUntil } from './wait.ts';

/** A pid alone may have passed to a stranger since it was written down. With its start time it names one process. */
export interface ProcessIdentity {
  pid: number;
  started: string;
}

/** Undefined when no such process runs. A zombie does not run. */
export function identify(pid: number): ProcessIdentity | undefined {
  if (!Number.isInteger(pid) || pid <= 0) return undefined;
  const started = startTime(pid);
  return started ? { pid, started } : undefined;
}

export function isRunning({ pid, started }: ProcessIdentity): boolean {
  return identify(pid)?.started === started;
}

/** Asks a process that is not our child to end, then forces it. */
export async function endProcess(target: ProcessIdentity, first: NodeJS.Signals, graceMs: number): Promise<void> {
  for (const signal of [first, 'SIGKILL']) {
    if (!isRunning(target)) return;
    try {
      process.kill(target.pid, signal);
    } catch (error) {
      if (isRunning(target)) throw new Error(`process ${target.pid} of an earlier run cannot be ended (${error})`);
    }
    if (await waitUntil(() => !isRunning(target), graceMs)) return;
  }
  throw new Error(`process ${target.pid} of an earlier run does not end`);
}

function startTime(pid: number): string | undefined {
  if (process.platform === 'linux') return startTimeFromProc(pid);
  if (process.platform === 'win32') {
    return outputOf('powershell', ['-NoProfile', '-Command', `(Get-Process -Id ${pid}).StartTime.ToFileTimeUtc()`]);
  }
  const [state, ...time] = outputOf('ps', ['-o', 'stat=', '-o', 'lstart=', '-p', String(pid)]).split(/\s+/);
  return state?.startsWith('Z') ? undefined : time.join(' ');
}

function startTimeFromProc(pid: number): string | undefined {
  let stat: string;
  try {
    stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  } catch {
    return undefined;
  }
  // The command name before these fields may hold spaces and brackets.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [state, threads, ticksSinceBoot] = [fields[0], fields[17], fields[19]];
  // A process whose first thread has ended shows as a zombie while the others still hold its ports and files.
  if ((state === 'Z' || state === 'X') && Number(threads) <= 1) return undefined;
  return `${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()}/${ticksSinceBoot}`;
}

function outputOf(command: string, args: string[]): string {
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  return spawnSync(command, args, { env, encoding: 'utf8', windowsHide: true }).stdout?.trim() ?? '';
}
