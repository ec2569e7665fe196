import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { CommandError } from '../command-error.ts';
import { causeOf } from './failure.ts';
import { waitUntil } from './wait.ts';

const SQLITE_BUSY = 5;

/** Long enough for a Millrace that was just killed to be gone, and for one that just won to write its pid. */
const PATIENCE_MS = 1000;

/** A connection that nothing refers to would be collected, and its lock dropped. */
const held = new Set<DatabaseSync>();

/**
 * Creates the data folder and keeps other Millrace processes out of it.
 *
 * SQLite is Node's only way to the operating system's file locks. Those end with their process, so unlike a pid
 * file they leave nothing stale to judge and no takeover to race for. The pid file only feeds the message.
 */
export async function lockDataFolder(dataDir: string): Promise<{ release(): Promise<void> }> {
  const folder = resolve(dataDir);
  const pidFile = join(folder, 'millrace.pid');
  const lock = await openLock(folder);

  try {
    if (!(await waitUntil(() => tryLock(lock), PATIENCE_MS))) {
      const pid = (await readFile(pidFile, 'utf8').catch(() => '')).trim() || 'unknown';
      throw new CommandError(
        `Another Millrace (pid ${pid}) is using the data folder ${folder}. Stop it, or choose another --data-dir.`,
      );
    }
    await writeFile(pidFile, `${process.pid}\n`);
  } catch (error) {
    lock.close();
    throw error instanceof CommandError ? error : unusable(folder, error);
  }

  held.add(lock);
  return {
    async release() {
      if (!held.delete(lock)) return;
      // The lock file stays: deleting it would let two processes each lock a different file of that name.
      await rm(pidFile, { force: true }).finally(() => lock.close());
    },
  };
}

async function openLock(folder: string): Promise<DatabaseSync> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    return new DatabaseSync(join(folder, 'millrace.lock'));
  } catch (error) {
    throw unusable(folder, error);
  }
}

function tryLock(lock: DatabaseSync): boolean {
  try {
    lock.exec('pragma journal_mode = memory; begin exclusive');
    return true;
  } catch (error) {
    if (error instanceof Error && 'errcode' in error && error.errcode === SQLITE_BUSY) return false;
    throw error;
  }
}

function unusable(folder: string, error: unknown): CommandError {
  return new CommandError(`Cannot use the data folder ${folder}: ${causeOf(error)}. Choose another --data-dir.`);
}
