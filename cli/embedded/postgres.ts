import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import pg from 'pg';
import { startFailure } from './failure.ts';
import { LOOPBACK } from './free-ports.ts';
import { postgresUser } from './postgres-account.ts';
import { postgresBinaries } from './postgres-binaries.ts';
import { postgresFiles, prepareCluster, SUPERUSER } from './postgres-cluster.ts';
import { recoverCluster } from './postgres-recovery.ts';
import { supervise } from './supervise.ts';

const DATABASE = 'millrace';
const CANNOT_CONNECT_NOW = '57P03';

const settings = {
  listen_addresses: LOOPBACK,
  unix_socket_directories: '',
  max_connections: 200,
  timezone: 'UTC',
  shared_buffers: '256MB',
  work_mem: '16MB',
  maintenance_work_mem: '256MB',
  // Rare checkpoints: after each one, a bulk load writes every index page it touches to the WAL in full.
  max_wal_size: '2GB',
  checkpoint_timeout: '15min',
  wal_buffers: '16MB',
  random_page_cost: 1.1,
  jit: 'off',
  // A failed statement and its detail quote the values of rows, which may be secrets.
  log_min_error_statement: 'panic',
  log_error_verbosity: 'terse',
};

/** Starts the data folder's own PostgreSQL. The caller holds the folder's lock. */
export async function startPostgres(dataDir: string): Promise<{ url: string; stop(): Promise<void> }> {
  const folder = resolve(dataDir);
  const files = postgresFiles(folder);
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const binaries = await postgresBinaries();
    const user = await postgresUser(folder, files.cluster, binaries.postgres);
    const password = await prepareCluster(files, binaries.initdb, user);
    const flags = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    const pgCtlStop = { command: binaries.pgCtl, args: ['stop', '-D', files.cluster, '-m', 'fast'] };

    const { ports, stop } = await supervise(['sql'], ({ sql }) => ({
      program: {
        ...user.invoke(binaries.postgres, ['-D', files.cluster, '-p', String(sql), ...flags]),
        // The fast shutdown: it ends open sessions instead of waiting for them.
        stopSignal: 'SIGINT',
        stopCommand: process.platform === 'win32' ? pgCtlStop : undefined,
        logFile: files.log,
        identityFile: files.identity,
      },
      recover: () => recoverCluster(files.cluster),
      isReady: () => hasDatabase(sql, password),
      // After a crash it replays up to max_wal_size before it takes connections.
      startTimeoutMs: 600_000,
    }));
    const login = `${SUPERUSER}:${encodeURIComponent(password)}`;
    return { url: `postgres://${login}@${LOOPBACK}:${ports.sql}/${DATABASE}?sslmode=disable`, stop };
  } catch (error) {
    throw startFailure('PostgreSQL', files.log, error);
  }
}

/** Creates Millrace's database once the server takes connections. */
async function hasDatabase(port: number, password: string): Promise<boolean> {
  const client = new pg.Client({
    host: LOOPBACK,
    port,
    user: SUPERUSER,
    password,
    database: 'postgres',
    ssl: false,
    connectionTimeoutMillis: 5000,
  });
  client.on('error', () => {});
  try {
    await client.connect();
    const found = await client.query('select from pg_database where datname = $1', [DATABASE]);
    if (found.rowCount === 0) await client.query(`create database ${DATABASE}`);
    return true;
  } catch (error) {
    if (error instanceof pg.DatabaseError && error.code !== CANNOT_CONNECT_NOW) throw error;
    return false;
  } finally {
    await client.end();
  }
}
