import {
  type BackendFactory,
  createPostgresBackend,
  createRedisBackend,
  type IQueueBackend,
  runMigrations,
} from 'bullmq';
import pg from 'pg';

/** One for each of the two workers to listen on, and two for queries. */
const CONNECTIONS = 4;

/** Where BullMQ keeps its queues. */
export interface Backend {
  connection: unknown;
  factory: BackendFactory<IQueueBackend, unknown>;
  prepare(): Promise<void>;
  close(): Promise<void>;
}

/**
 * Given a connection string and `migrate: true`, each queue and worker would open a pool of its own, with connections
 * whose errors nobody hears. So they share this one, and the same migration is run on it.
 */
export function postgresBackend(connectionString: string | undefined): Backend {
  const pool = new pg.Pool({
    connectionString,
    application_name: 'millrace-queues',
    max: CONNECTIONS,
    connectionTimeoutMillis: 15_000,
    keepAlive: true,
    onConnect: async (client) => {
      // The query that a broken connection fails reports it.
      client.on('error', () => {});
      await client.query('set search_path = bullmq');
    },
  }).on('error', () => {});
  return {
    connection: pool,
    factory: createPostgresBackend as Backend['factory'],
    async prepare() {
      const client = await pool.connect();
      // It takes an advisory lock, so processes may start together.
      await runMigrations(client).finally(() => client.release());
    },
    close: () => pool.end(),
  };
}

export function redisBackend(url: string): Backend {
  return {
    connection: { url },
    factory: createRedisBackend as Backend['factory'],
    async prepare() {},
    async close() {},
  };
}
