// A program of its own that stands between Millrace and one server. Its standard input is a pipe from Millrace,
// which closes however Millrace ends, kill -9 included; the keeper then stops the server and ends with it.
import { spawn, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { GRACE_SECONDS, type Program } from './keepers.ts';
import { identify } from './process-identity.ts';

const program: Program = JSON.parse(process.argv[2] ?? '');
const child = spawn(program.command, program.args, {
  ...program.account,
  stdio: ['ignore', 'inherit', 'inherit'],
  windowsHide: true,
});

function stop(): void {
  if (program.stopCommand) spawnSync(program.stopCommand.command, program.stopCommand.args, { windowsHide: true });
  else child.kill(program.stopSignal);
  setTimeout(() => child.kill('SIGKILL'), GRACE_SECONDS * 1000);
}

function fail(error: unknown): void {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  child.kill('SIGKILL');
  process.exit(1);
}

child.on('error', fail);
child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
process.on('uncaughtException', fail);
process.stdin.on('close', stop).resume();
// A service manager may signal every process at once. Millrace still needs the server to finish its own stop.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});

if (child.pid) writeFileSync(program.identityFile, JSON.stringify(identify(child.pid) ?? null));
