import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CommandError } from '../../cli/command-error.ts';
import { lockDataFolder } from '../../cli/embedded/data-folder.ts';
import { startHost, temporaryFolder } from './fixtures.ts';

test('creates a private folder that can be locked again after release', async () => {
  const folder = join(temporaryFolder(), 'some', 'data');
  const lock = await lockDataFolder(folder);
  expect(statSync(folder).mode & 0o777).toBe(0o700);
  await lock.release();
  expect(await startHost(folder, 'lock').nextLine()).toBe('locked');
});

test('refuses a second Millrace in one line that names the folder and the pid', async () => {
  const folder = temporaryFolder();
  const first = startHost(folder, 'lock');
  await first.nextLine();
  await expect(lockDataFolder(folder)).rejects.toStrictEqual(
    new CommandError(
      `Another Millrace (pid ${first.pid}) is using the data folder ${folder}. Stop it, or choose another --data-dir.`,
    ),
  );
});

test('of several starts after a kill -9, exactly one wins, although the old pid is in use again', async () => {
  const folder = temporaryFolder();
  const killed = startHost(folder, 'lock');
  await killed.nextLine();
  killed.process.kill('SIGKILL');
  await killed.ended;
  writeFileSync(join(folder, 'millrace.pid'), String(process.pid));

  const rivals = Array.from({ length: 4 }, () => startHost(folder, 'lock'));
  const answers = await Promise.all(rivals.map((rival) => rival.nextLine()));
  const winner = rivals[answers.indexOf('locked')];
  expect(answers.filter((answer) => answer !== 'locked')).toEqual(
    Array(3).fill(expect.stringContaining(`(pid ${winner?.pid})`)),
  );
});

test('says so when the path is a file', async () => {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, '');
  await expect(lockDataFolder(file)).rejects.toThrow(`Cannot use the data folder ${file}: `);
});
