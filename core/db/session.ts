import { Kysely, PostgresDialect, type PostgresPool } from 'kysely';
import type pg from 'pg';
import { qualified } from './names.ts';
import type { Pool } from './pool.ts';
import { lostRace } from './sql-states.ts';
import type { Tables, Tenant } from './tables.ts';

/** One connection, outside any tenant. */
export interface Connection {
  client: pg.ClientBase;
  db: Kysely<Tables>;
  /** Hears that PostgreSQL has been given a long piece of work, during which Node is free. */
  onBusy?: () => void;
}

/** One connection whose tables are a tenant's. */
export interface Session extends Connection {
  tenant: Tenant;
  /** Hears of each model's table before a query uses it, and may throw to stop that. */
  onTable?: (name: string) => void;
}

/** A statement whose values are all spelt out, so that Node has nothing left to do but send it. */
export type Statement = () => Promise<unknown>;

const RACE_ATTEMPTS = 5;
const builders = new WeakMap<pg.ClientBase, Kysely<Tables>>();
/** What is to happen when a connection's open transaction has committed. */
const sequels = new WeakMap<pg.ClientBase, (() => void)[]>();

/** Kysely builds the fixed queries, but COPY needs the driver, so both must share the one connection. */
function builderOn(client: pg.ClientBase): Kysely<Tables> {
  let db = builders.get(client);
  if (!db) {
    const lent = { query: client.query.bind(client), release() {} };
    const pool = { connect: async () => lent, end: async () => {}, options: {} } as PostgresPool;
    db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
    builders.set(client, db);
  }
  return db;
}

export async function withConnection<T>(pool: Pool, work: (connection: Connection) => Promise<T>): Promise<T> {
  const client = await pool.connect();
  try {
    return await work({ client, db: builderOn(client) });
  } finally {
    client.release();
  }
}

export function sessionOn({ client }: Connection, tenant: Tenant): Session {
  return { client, db: builderOn(client).withSchema(tenant.schema), tenant };
}

export function withSession<T>(pool: Pool, tenant: Tenant, work: (session: Session) => Promise<T>): Promise<T> {
  return withConnection(pool, (connection) => work(sessionOn(connection, tenant)));
}

/** Commits `work`, and runs it again when it loses a deadlock. */
export async function atomically<T>({ client }: Connection, work: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    await client.query(`begin; set local lock_timeout = '30s'`);
    sequels.set(client, []);
    try {
      const result = await work();
      await client.query('commit');
      for (const sequel of sequels.get(client) ?? []) sequel();
      return result;
    } catch (error) {
      // On a broken connection the rollback fails too, and the first error is the one that tells why.
      await client.query('rollback').catch(() => {});
      if (!lostRace(error) || attempt === RACE_ATTEMPTS) throw error;
    } finally {
      sequels.delete(client);
    }
  }
}

/** For logs and metrics. `sequel` must not throw, and a crash may lose it. Outside a transaction it runs at once. */
export function afterCommit({ client }: Connection, sequel: () => void): void {
  const waiting = sequels.get(client);
  if (waiting) waiting.push(sequel);
  else sequel();
}

export function transaction<T>(pool: Pool, tenant: Tenant, work: (session: Session) => Promise<T>): Promise<T> {
  return withSession(pool, tenant, (session) => atomically(session, () => work(session)));
}

export const SAVEPOINT = {
  set: 'savepoint part',
  release: 'release savepoint part',
  rollBack: 'rollback to savepoint part; release savepoint part',
};

/** Inside a transaction: when `work` throws, only its own writes are undone. */
export async function withSavepoint<T>({ client }: Connection, work: () => Promise<T>): Promise<T> {
  const earlier = sequels.get(client)?.length ?? 0;
  await client.query(SAVEPOINT.set);
  try {
    const result = await work();
    await client.query(SAVEPOINT.release);
    return result;
  } catch (error) {
    sequels.get(client)?.splice(earlier);
    await client.query(SAVEPOINT.rollBack);
    throw error;
  }
}

export function tableIn({ tenant, onTable }: Session, name: string): string {
  onTable?.(name);
  return qualified(tenant.schema, name);
}

/** Lends a connection for one piece of work. */
export type Lend = <T>(work: (session: Session) => Promise<T>) => Promise<T>;

export function lender(pool: Pool, tenant: Tenant): Lend {
  return (work) => withSession(pool, tenant, work);
}
