import pg from 'pg';

/** Writes keys in the only tenant, and does not commit. A job that comes to one waits, and no backup sees them. */
export async function holdKeys(databaseUrl, inserts) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  const { rows } = await client.query('select schema from millrace.tenants');
  await client.query(`set search_path = ${rows[0].schema}; begin; ${inserts.join(';')}`);
  return {
    waiting: async () => (await client.query('select from pg_locks where not granted')).rowCount,
    release: () => client.end(),
  };
}
