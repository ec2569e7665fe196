import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { startPostgres } from '../../cli/embedded/postgres.ts';
import { postgresFiles } from '../../cli/embedded/postgres-cluster.ts';
import { scratchFolder } from './process.ts';

/** Flushing guards against a loss of power. A killed process loses nothing without it, since the system has its writes. */
const WITHOUT_FLUSHING = 'fsync = off\n';

/** Runs initdb once for all the processes that this one starts from now on. Gives the folder to remove afterwards. */
export async function makeEmptyCluster() {
  const folder = scratchFolder();
  await (await startPostgres(folder)).stop();
  appendFileSync(join(postgresFiles(folder).cluster, 'postgresql.conf'), WITHOUT_FLUSHING);
  process.env.EMPTY_CLUSTER = folder;
  return folder;
}

/** Spares a data folder its initdb, for a test that is not about the first start. */
export function withEmptyCluster(dataDir) {
  if (!process.env.EMPTY_CLUSTER) return dataDir;
  const { cluster, password } = postgresFiles(process.env.EMPTY_CLUSTER);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  execFileSync('cp', ['-Rp', cluster, password, dataDir]);
  return dataDir;
}
