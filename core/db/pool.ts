import pg from 'pg';
import { log } from '../log.ts';

export type Pool = pg.Pool;

const SETTINGS = `
  set timezone = 'UTC';
  set datestyle = 'ISO';
  set extra_float_digits = 1;
  set jit = off;
  set idle_in_transaction_session_timeout = '60s'`;

/** Ids and counters fit a number. Users' LONG values never come this way: records are read as text. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);

export function createPool(url: string, size: number): Pool {
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'millrace',
    max: size,
    connectionTimeoutMillis: 15_000,
    keepAlive: true,
    types,
    onConnect: async (client) => {
      // Without a listener, a connection that breaks between two queries would end the process.
      client.on('error', (error) => log.debug({ error: error.message }, 'database connection broke'));
      await client.query(SETTINGS);
    },
  });
  pool.on('error', (error) => log.debug({ error: error.message }, 'idle database connection broke'));
  return pool;
}
