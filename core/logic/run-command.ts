import { type ChildProcess, spawn } from 'node:child_process';
import { addAbortListener, once } from 'node:events';
import { access, constants, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, delimiter, isAbsolute, join } from 'node:path';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { Refusal } from '../errors.ts';
import type { Settings } from '../settings.ts';
import { quoted } from '../values/unreadable.ts';

const HAS_GROUPS = process.platform !== 'win32';
/** A process that has left the group may hold the pipes open for ever. */
const DRAIN_MILLISECONDS = 1000;

export interface CommandOutput {
  stdout: string;
  stderr: string;
  /** Empty where a signal ended the command. */
  exitCode: number | null;
  signal: string | null;
  /** Whether either stream was longer than what is kept of it. */
  isCut: boolean;
}

/** The file of a program that the operator has listed. */
export async function listedProgram({ commands, path = '' }: Settings, name: string): Promise<string> {
  const entry = commands.find((each) => each === name) ?? commands.find((each) => basename(each) === name);
  if (!entry) {
    const message = `The program ${quoted(name)} may not be run. The operator can list it in MILLRACE_COMMANDS.`;
    throw new Refusal('forbidden', 'command_not_listed', message);
  }
  const folders = path.split(delimiter).filter((folder) => isAbsolute(folder));
  for (const file of isAbsolute(entry) ? [entry] : folders.map((folder) => join(folder, entry))) {
    if (
      await access(file, constants.X_OK).then(
        () => true,
        () => false,
      )
    )
      return file;
  }
  throw new Refusal('missing', 'command_not_found', `The program ${quoted(name)} is not installed on this server.`);
}

function killGroup(child: ChildProcess): void {
  try {
    if (HAS_GROUPS && child.pid) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // Nothing of it is left.
  }
}

/** Kills the command's group if this process dies first, which closes the pipe that the watcher reads. */
function watchOver({ pid }: ChildProcess): ChildProcess | undefined {
  if (!HAS_GROUPS) return undefined;
  const args = ['-c', 'read -r _; kill -s KILL -- "-$0"', String(pid)];
  return spawn('/bin/sh', args, { detached: true, env: {}, stdio: ['pipe', 'ignore', 'ignore'] }).on('error', () => {});
}

/** Reads on past the limit, so that the command is not held up. */
function collect(stream: Readable, mostBytes: number) {
  const chunks: Buffer[] = [];
  let size = 0;
  stream.on('data', (chunk: Buffer) => {
    if (size < mostBytes) chunks.push(chunk.subarray(0, mostBytes - size));
    size += chunk.length;
  });
  return async () => {
    await finished(stream, { signal: AbortSignal.timeout(DRAIN_MILLISECONDS) }).catch(() => stream.destroy());
    return { text: Buffer.concat(chunks).toString(), isCut: size > mostBytes };
  };
}

async function start(file: string, args: string[], folder: string) {
  const env = { PATH: '/usr/local/bin:/usr/bin:/bin', LANG: 'C.UTF-8', HOME: folder, TMPDIR: folder };
  try {
    const child = spawn(file, args, { cwd: folder, env, detached: HAS_GROUPS, stdio: ['ignore', 'pipe', 'pipe'] });
    await once(child, 'spawn');
    return child;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === 'E2BIG' ? 'its arguments are too long' : code;
    throw new Refusal('invalid', 'command_failed', `The command could not be started: ${cause}.`);
  }
}

/** Runs a program in an empty folder that goes when it ends. `signal` kills it, and what it has written is still given. */
export async function runCommand(
  file: string,
  args: string[],
  { mostBytes, signal }: { mostBytes: number; signal: AbortSignal },
): Promise<CommandOutput> {
  const folder = await mkdtemp(join(tmpdir(), 'millrace-command-'));
  try {
    const child = await start(file, args, folder);
    const watcher = watchOver(child);
    const streams = [collect(child.stdout, mostBytes), collect(child.stderr, mostBytes)] as const;
    const stopping = addAbortListener(signal, () => killGroup(child));
    await once(child, 'exit');
    stopping[Symbol.dispose]();
    killGroup(child);
    watcher?.kill('SIGKILL');
    const [out, err] = await Promise.all([streams[0](), streams[1]()]);
    const { exitCode, signalCode } = child;
    return { stdout: out.text, stderr: err.text, exitCode, signal: signalCode, isCut: out.isCut || err.isCut };
  } finally {
    await rm(folder, { recursive: true, force: true }).catch(() => {});
  }
}
