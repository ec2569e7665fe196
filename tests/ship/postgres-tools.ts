import { spawnSync } from 'node:child_process';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { succeed } from './programs.ts';

const FOLDERS = [
  ...process.env.PATH.split(delimiter),
  '/usr/lib/postgresql/18/bin',
  // Where .ci/run installs them.
  join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'millrace/postgresql-18/bin'),
];

/** The folder of PostgreSQL 18's client programs, if there is one. Older ones refuse the embedded server. */
export const postgresTools = FOLDERS.find((folder) =>
  spawnSync(join(folder, 'pg_dump'), ['--version'], { encoding: 'utf8' }).stdout?.includes(') 18.'),
);

export function postgresTool(name, ...args) {
  if (!postgresTools) throw new Error(`This needs the ${name} of PostgreSQL 18 on the PATH.`);
  return succeed([join(postgresTools, name), ...args]);
}
