import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { NODE_FLAGS } from '../../bin/node-flags.js';
import { identify } from '../../cli/embedded/process-identity.ts';
import { startNode, temporaryFolder } from './fixtures.ts';

/** The real launcher in a checkout whose CLI is the given script. */
function launcherOf(main?: string): string {
  const checkout = temporaryFolder();
  cpSync(join(import.meta.dirname, '../../bin'), join(checkout, 'bin'), { recursive: true });
  writeFileSync(join(checkout, 'package.json'), '{ "type": "module" }');
  if (main) {
    mkdirSync(join(checkout, 'dist/cli'), { recursive: true });
    writeFileSync(join(checkout, 'dist/cli/main.js'), main);
  }
  return join(checkout, 'bin/millrace.js');
}

const run = (...args: string[]) => spawnSync(process.execPath, args, { encoding: 'utf8' });
const idle = 'setInterval(() => {}, 1000); console.log(process.pid);';

test('says in one line how to build a bare checkout', () => {
  expect(run(launcherOf())).toMatchObject({ status: 1, stderr: expect.stringMatching(/^.*`npm run setup`.*\n$/) });
});

test('the launcher becomes the CLI where Node can do that', () => {
  const { pid, stdout, stderr } = run(launcherOf('console.log(process.pid)'));
  expect([Number(stdout), stderr]).toEqual([pid, '']);
});

describe.each([
  ['with execve', []],
  ['without execve', ['--import', 'data:text/javascript,delete process.execve']],
])('%s', (_, flags) => {
  test('passes arguments in and the exit code out', () => {
    const main = 'console.log(JSON.stringify([process.execArgv, process.argv.slice(2)])); process.exitCode = 2;';
    const { status, stdout } = run(...flags, launcherOf(main), 'import', 'a b.csv');
    expect(JSON.parse(stdout)).toEqual([NODE_FLAGS, ['import', 'a b.csv']]);
    expect(status).toBe(2);
  });

  test.each(['on', 'once'])('a CLI that listens with %s hears repeated signals as one', async (listen) => {
    const launcher = startNode([
      ...flags,
      launcherOf(`for (const signal of ['SIGINT', 'SIGTERM']) process.${listen}(signal, () => {
      console.log('stopping');
      setTimeout(() => process.exit(0), 500);
    }); ${idle}`),
    ]);
    await launcher.nextLine();
    process.kill(-launcher.pid, 'SIGINT');
    expect(await launcher.nextLine()).toBe('stopping');
    process.kill(-launcher.pid, 'SIGINT');
    process.kill(-launcher.pid, 'SIGTERM');
    expect(await launcher.ended).toEqual([0, null]);
    expect(await launcher.nextLine()).toBeUndefined();
  });

  test.each(['SIGTERM', 'SIGKILL'] as const)('%s to the launcher alone ends the CLI too', async (signal) => {
    const launcher = startNode([...flags, launcherOf(idle)]);
    const pid = Number(await launcher.nextLine());
    expect(identify(pid)).toBeDefined();
    launcher.process.kill(signal);
    expect(await launcher.ended).toEqual([null, signal]);
    await expect.poll(() => identify(pid)).toBeUndefined();
  });
});
