import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');
const LAUNCHER = [process.execPath, join(ROOT, 'bin/millrace.js')];
export const ADMIN_PASSWORD = 'a-password-for-tests';

/** Settings of the machine must not send a test to a real server. */
const OUTSIDE_SETTING =
  /^(DATABASE_URL|REDIS_URL|SMTP_URL|SEED_DATA_FOLDER|PORT|HOST|TEMPORAL_|MILLRACE_(?!TEMPORAL_BIN))/;

export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-test-'));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** Kills a child's process group when this process ends before it, however that happens. */
export function tieToThisProcess(child) {
  const lifeline = spawn('/bin/sh', ['-c', 'read -r ended || kill -s KILL -- "-$0"', String(child.pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  lifeline.stdin.on('error', () => {});
  child.on('exit', () => lifeline.stdin.end('\n'));
}

/** Starts the real launcher, or another `program`, in a process group of its own. */
export function launch(args, { env = {}, cwd = tmpdir(), program = LAUNCHER, account } = {}) {
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTSIDE_SETTING.test(name)));
  const child = spawn(program[0], [...program.slice(1), ...args], {
    ...account,
    cwd,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...inherited, TZ: 'Pacific/Auckland', MILLRACE_ADMIN_PASSWORD: ADMIN_PASSWORD, ...env },
  });
  tieToThisProcess(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return {
    child,
    output,
    ended,
    stop(signal = 'SIGTERM') {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
      return ended;
    },
  };
}

/** Runs a command to its end. */
export function millrace(args, options) {
  return launch(args, options).ended;
}

/** Starts `serve`, `api` or `worker`, and returns once it says that it is ready. */
export async function startRole(role, dataDir, { args = [], ...options } = {}) {
  const running = launch([role, '--port', '0', '--data-dir', dataDir, ...args], options);
  const url = await new Promise((resolve, reject) => {
    running.child.stdout.on('data', () => {
      const ready = /Millrace is ready(?: at (\S+))?.*\n/.exec(running.output.stdout);
      if (ready) resolve(ready[1]);
    });
    running.ended.then(({ stdout, stderr }) => reject(new Error(`millrace ${role} ended:\n${stdout}${stderr}`)));
  });
  const { databaseUrl, temporalAddress } =
    role === 'serve' ? JSON.parse(readFileSync(join(dataDir, 'server.json'), 'utf8')) : {};
  const healthUrl = /Health and metrics are at (\S+)/.exec(running.output.stdout)?.[1];
  return { ...running, url: url ?? healthUrl, dataDir, databaseUrl, temporalAddress };
}
