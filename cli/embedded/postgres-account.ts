import { spawnSync } from 'node:child_process';
import { chmod, lchown, readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { CommandError } from '../command-error.ts';
import type { Program } from './keepers.ts';

type Account = NonNullable<Program['account']>;

/** How to run PostgreSQL's programs, which refuse to run as root. */
export interface PostgresUser {
  invoke(command: string, args: string[]): Pick<Program, 'command' | 'args' | 'account'>;
  /** Makes a folder, with all that is in it, this user's own. */
  own(folder: string): Promise<void>;
}

const UNSHARE = ['--user', '--map-user=1000', '--map-group=1000'];
const NOBODY: Account = { uid: 65534, gid: 65534 };

const currentUser: PostgresUser = { invoke: (command, args) => ({ command, args }), own: async () => {} };

/** PostgreSQL sees user 1000, while the files it touches are still root's: no owner or mode has to change. */
const rootInDisguise: PostgresUser = {
  invoke: (command, args) => ({ command: 'unshare', args: [...UNSHARE, command, ...args] }),
  own: async () => {},
};

export async function postgresUser(dataDir: string, cluster: string, binary: string): Promise<PostgresUser> {
  if (process.getuid?.() !== 0) return currentUser;

  // A cluster that belongs to an account stays with it.
  const owner = await stat(cluster).catch(() => stat(dataDir));
  const reachesBoth = ['sh', '-c', 'test -w "$0" && test -x "$1"', dataDir, binary];
  if (owner.uid === 0 && spawnSync('unshare', [...UNSHARE, ...reachesBoth]).status === 0) return rootInDisguise;

  const account = owner.uid === 0 ? NOBODY : { uid: owner.uid, gid: owner.gid };
  await letIn(account, await realpath(dataDir), binary);
  return {
    invoke: (command, args) => ({ command, args, account }),
    own: (folder) => handOver(folder, account),
  };
}

async function letIn(account: Account, dataDir: string, binary: string): Promise<void> {
  const closed = [...foldersAbove(dataDir), ...foldersAbove(binary)].find((folder) => !canEnter(account, folder));
  if (closed) {
    throw new CommandError(
      `PostgreSQL cannot run as root, and user ${account.uid} cannot enter ${closed}. ` +
        'Run Millrace as an ordinary user, keep it and its data outside that folder, or set DATABASE_URL.',
    );
  }
  // Passing through is all it gets: what holds data or secrets in there is private by its own mode.
  if (!canEnter(account, dataDir)) await chmod(dataDir, (await stat(dataDir)).mode | 0o011);
}

/** Outermost first. */
function foldersAbove(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [...foldersAbove(parent), parent];
}

function canEnter(account: Account, folder: string): boolean {
  const { status, error } = spawnSync('/bin/sh', ['-c', 'test -x "$0"', folder], account);
  if (error) throw new Error(`it cannot run as root, and switching to user ${account.uid} failed (${error.message})`);
  return status === 0;
}

async function handOver(folder: string, { uid, gid }: Account): Promise<void> {
  if ((await stat(folder)).uid === uid) return;
  for (const entry of await readdir(folder, { recursive: true })) await lchown(join(folder, entry), uid, gid);
  // Last, so that an interrupted hand-over is done again.
  await lchown(folder, uid, gid);
}
