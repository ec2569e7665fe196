import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { nodeKeeper, shellKeeper } from '../../cli/embedded/keepers.ts';
import { keep } from '../../cli/embedded/kept-process.ts';
import { temporaryFolder } from './fixtures.ts';

describe.each([
  ['shell', shellKeeper],
  ['Node', nodeKeeper],
])('under the %s keeper', (_, keeper) => {
  function start(script, ...args) {
    const folder = temporaryFolder();
    const files = { logFile: join(folder, 'log'), identityFile: join(folder, 'identity') };
    const program = { command: '/bin/sh', args: ['-c', script, ...args], stopSignal: 'SIGINT', ...files };
    return { folder, ...keep(program, keeper) };
  }

  test('a program gets its arguments as they are, and its end is reported', async () => {
    const text = `a  'b' "$HOME" *`;
    const run = start('echo "Error: $0"; exit 3', text);
    expect([await run.ended, (await run.failure()).message]).toEqual([3, text]);
    expect(await start('kill -9 $$').ended).toBe(137);
  });

  test('a program is stopped with its own signal', async () => {
    const run = start('trap "exit 5" INT; : > ready; while :; do sleep 0.05; done');
    await expect.poll(() => existsSync(join(run.folder, 'ready'))).toBe(true);
    await run.stop();
    expect(await run.ended).toBe(5);
  });
});
