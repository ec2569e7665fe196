import { setImmediate } from 'node:timers/promises';
import { type Session, tableIn } from '../db/session.ts';
import { queryText } from '../db/text-query.ts';
import type { Model } from '../models/model.ts';

/** Ids drawn ahead of the insert, so that COPY can write them and later rows of a batch can refer to them. */
export class IdPool {
  /** The query of `drawAhead`. */
  drawing: Promise<void> | undefined;
  readonly #session: Session;
  readonly #model: Model;
  /** Descending, so that the next id is at the end. */
  #free: number[] = [];

  constructor(session: Session, model: Model) {
    this.#session = session;
    this.#model = model;
  }

  /** `ahead` is how many more may be needed soon, which saves a query each. */
  async reserve(count: number, ahead: number): Promise<void> {
    await this.drawing;
    if (this.#free.length < count) await this.#draw(count + ahead - this.#free.length);
  }

  /** Resolves once the query has left, so that PostgreSQL draws while the caller prepares its rows. */
  drawAhead(count: number): Promise<void> {
    this.drawing = this.#draw(count);
    // Its failure is met by `reserve`.
    this.drawing.catch(() => {});
    return setImmediate();
  }

  async #draw(count: number): Promise<void> {
    const query = `
      select string_agg(nextval(s)::text, ',')
      from (select pg_get_serial_sequence($1, 'id')::regclass as s offset 0) sequence, generate_series(1, $2)`;
    const [[listed] = []] = await queryText(this.#session, query, [tableIn(this.#session, this.#model.name), count]);
    const drawn: number[] = JSON.parse(`[${listed}]`);
    this.#free = drawn.reverse().concat(this.#free);
  }

  take(): number {
    const id = this.#free.pop();
    if (id === undefined) throw new Error('No id was reserved');
    return id;
  }

  /** Takes back the latest ids, in the order in which they were taken. */
  giveBack(ids: readonly number[]): void {
    for (const id of ids.toReversed()) this.#free.push(id);
  }
}
