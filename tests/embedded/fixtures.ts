import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import type { ProcessIdentity } from '../../cli/embedded/process-identity.ts';
import { tieToThisProcess } from '../support/process.ts';

/** Private to the user, like the folders of `mktemp -d`. */
export function temporaryFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'millrace-embedded-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

export async function stoppedAfterTest<Server extends { stop(): Promise<void> }>(starting: Promise<Server>) {
  const server = await starting;
  onTestFinished(() => server.stop());
  return server;
}

export function shellScript(file: string, body: string): string {
  writeFileSync(file, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return file;
}

export async function query(url: string, sql: string): Promise<Record<string, unknown>[]> {
  const client = new pg.Client(url);
  client.on('error', () => {});
  try {
    await client.connect();
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

export function serverProcess(dataDir: string, server: 'postgres' | 'temporal'): ProcessIdentity {
  return JSON.parse(readFileSync(join(dataDir, `${server}.process`), 'utf8'));
}

export function keeperOf({ pid }: ProcessIdentity): number {
  return Number(execFileSync('pgrep', ['-g', String(pid), '-f', 'millrace-keeper'], { encoding: 'utf8' }));
}

/** The command lines that name a folder: those of the servers. */
export function commandsNaming(folder: string): string[] {
  const commands = execFileSync('ps', ['-Aww', '-o', 'args='], { encoding: 'utf8' }).split('\n');
  return commands.filter((command) => command.includes(folder));
}

export interface Child {
  process: ChildProcess;
  pid: number;
  nextLine(): Promise<string | undefined>;
  ended: Promise<unknown[]>;
}

/** Runs Node in a process group of its own, as a shell runs a job. */
export function startNode(args: string[]): Child {
  const child = spawn(process.execPath, args, { detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  if (!child.pid) throw new Error('Node did not start');
  tieToThisProcess(child);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const ended = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  return { process: child, pid: child.pid, nextLine: async () => (await lines.next()).value, ended };
}

export function startHost(dataDir: string, role: 'lock' | 'servers'): Child {
  return startNode([join(import.meta.dirname, 'host.ts'), dataDir, role]);
}
