import { EventEmitter } from 'node:events';
import type pg from 'pg';
import type { Pool } from './pool.ts';
import type { Connection } from './session.ts';

const CHANNEL = 'millrace';

/** Tells every node, when the transaction commits, that something about `topic` changed. */
export async function announce({ client }: Connection, topic: string): Promise<void> {
  await client.query('select pg_notify($1, $2)', [CHANNEL, topic]);
}

/**
 * Hears announcements on one connection for the whole process. They only make a watcher look sooner:
 * it also looks every second, so one that is lost with a connection costs time and nothing else.
 */
export class Announcements {
  readonly #pool: Pool;
  readonly #topics = new EventEmitter().setMaxListeners(0);
  #listener: Promise<pg.PoolClient | undefined> | undefined;

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  /** Yields at once, then whenever the topic may have changed, until `signal` aborts. */
  async *changes(topic: string, signal: AbortSignal): AsyncGenerator<void> {
    let next = Promise.withResolvers<void>();
    const wake = () => next.resolve();
    const timer = setInterval(wake, 1000);
    this.#topics.on(topic, wake);
    signal.addEventListener('abort', wake);
    try {
      do {
        this.#listener ??= this.#listen();
        await this.#listener;
        next = Promise.withResolvers();
        yield;
        if (!signal.aborted) await next.promise;
      } while (!signal.aborted);
    } finally {
      clearInterval(timer);
      this.#topics.off(topic, wake);
      signal.removeEventListener('abort', wake);
    }
  }

  async close(): Promise<void> {
    const client = await this.#listener;
    this.#listener = Promise.resolve(undefined);
    client?.removeAllListeners('end').release(true);
  }

  async #listen(): Promise<pg.PoolClient | undefined> {
    try {
      const client = await this.#pool.connect();
      client.on('notification', ({ payload }) => this.#topics.emit(payload ?? ''));
      client.once('end', () => {
        this.#listener = undefined;
        client.release(true);
      });
      await client.query(`listen ${CHANNEL}`);
      return client;
    } catch {
      this.#listener = undefined;
      return undefined;
    }
  }
}
