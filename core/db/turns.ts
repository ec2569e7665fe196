import { type Session, sessionOn } from './session.ts';

/** Lets several tasks share a connection. A write may be halfway through a savepoint, so it keeps its turn to the end. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();
  /** Each of its queries waits for a turn of its own. It cannot COPY. */
  readonly session: Session;

  constructor({ client, db, tenant }: Session) {
    const query = (...args: [string]) => this.take(() => client.query(...args));
    this.session = sessionOn({ client: Object.assign(Object.create(client), { query }), db }, tenant);
  }

  take<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#last.then(work);
    this.#last = done.catch(() => {});
    return done;
  }
}
