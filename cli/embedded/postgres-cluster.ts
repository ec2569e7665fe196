import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CommandError } from '../command-error.ts';
import type { Program } from './keepers.ts';
import { endLeftover, keep } from './kept-process.ts';
import type { PostgresUser } from './postgres-account.ts';

export const SUPERUSER = 'millrace';

export function postgresFiles(dataDir: string) {
  return {
    cluster: join(dataDir, 'postgres'),
    draft: join(dataDir, 'postgres.new'),
    password: join(dataDir, 'postgres.password'),
    log: join(dataDir, 'postgres.log'),
    identity: join(dataDir, 'postgres.process'),
  };
}
export type PostgresFiles = ReturnType<typeof postgresFiles>;

/** Creates the cluster if there is none, and returns its password. */
export async function prepareCluster(files: PostgresFiles, initdb: string, user: PostgresUser): Promise<string> {
  // Such as a backup that failed. An empty database in its place would pass for a restore.
  if (existsSync(files.password) && !existsSync(files.cluster) && !existsSync(files.draft))
    throw new CommandError(
      `The database ${files.cluster} is missing. Restore it, or delete ${files.password} to start afresh.`,
    );
  if (!existsSync(files.cluster)) await createCluster(files, initdb, user);
  await user.own(files.cluster);
  if (!existsSync(files.password)) {
    throw new CommandError(`The database's password file ${files.password} is missing. Restore it from a backup.`);
  }
  return (await readFile(files.password, 'utf8')).trim();
}

/** The cluster gets its name only when it is whole, so an interrupted initdb is simply done again. */
async function createCluster(files: PostgresFiles, initdb: string, user: PostgresUser): Promise<void> {
  const draftCluster = join(files.draft, 'cluster');
  const draftPassword = join(files.draft, 'password');
  const program: Program = {
    ...user.invoke(initdb, [
      `--pgdata=${draftCluster}`,
      `--username=${SUPERUSER}`,
      `--pwfile=${draftPassword}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      // The built-in provider needs no locale from the system, and still folds the case of all of Unicode.
      '--locale=C',
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
      '--no-instructions',
    ]),
    stopSignal: 'SIGTERM',
    logFile: files.log,
    identityFile: files.identity,
  };

  await endLeftover(program);
  await rm(files.draft, { recursive: true, force: true, maxRetries: 10 });
  await mkdir(files.draft, { mode: 0o700 });
  const password = randomBytes(24).toString('base64url');
  for (const file of [files.password, draftPassword]) await writeFile(file, password, { mode: 0o600, flush: true });
  await user.own(files.draft);

  const run = keep(program);
  if ((await run.ended) !== 0) throw await run.failure();
  await rename(draftCluster, files.cluster);
  await rm(files.draft, { recursive: true });
}
