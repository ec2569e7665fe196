import type pg from 'pg';
import type { Connection } from './session.ts';

/** A statement that returns no rows. Its values are null or scalars, so an array must be spelt already. */
export interface Command {
  text: string;
  values?: readonly unknown[];
}

/**
 * Sends statements in one round trip, and answers with the number of rows that each affected. PostgreSQL passes over
 * those after one that fails. The driver's own pipelining is a mode of a whole connection, and rules out COPY.
 */
export function sendTogether({ client, onBusy }: Connection, commands: Command[]): Promise<number[]> {
  const { promise, resolve, reject } = Promise.withResolvers<number[]>();
  const counts: number[] = [];
  client.query({
    submit(connection: pg.Connection) {
      connection.stream.cork();
      for (const { text, values = [] } of commands) {
        connection.parse({ name: '', text, types: [] }, true);
        connection.bind(
          { values: values.map((value) => (value === null || value === undefined ? null : String(value))) },
          true,
        );
        connection.execute({}, true);
      }
      connection.sync();
      connection.stream.uncork();
      onBusy?.();
    },
    handleCommandComplete: ({ text }: { text: string }) => counts.push(Number(/\d*$/.exec(text)?.[0])),
    handleReadyForQuery: () => resolve(counts),
    handleError: reject,
  });
  return promise;
}
