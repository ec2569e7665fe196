import { tableIn } from '../../db/session.ts';
import { unnested } from '../../db/text-query.ts';
import { DATA_TYPES } from '../../models/data-types.ts';
import type { Field, Model, Value } from '../../models/model.ts';
import type { Tx } from '../../records/context.ts';
import { matchSql, rangedField } from '../../records/find.ts';
import { comparedSql } from '../../records/indexes.ts';
import { inScopeSql } from '../../records/scope.ts';

function ascends(keys: readonly (Value | undefined)[]): boolean {
  for (let at = 1; at < keys.length; at++) if (!((keys[at - 1] as string) < (keys[at] as string))) return false;
  return true;
}

/**
 * Pairs rows `k` with their records `t`, for a sieve. Where the keys ascend, one pass over their range costs half as much
 * as a probe for each. That pass may miss records, which only leaves their rows to be planned.
 */
export class KeyJoin {
  readonly #model: Model;
  readonly #by: Field[];
  readonly #rows: string;
  #ranged: Field | undefined;

  /** The query's parameters are an array for each of `by`, and then for each of the `others`. */
  constructor(model: Model, by: Field[], others: Field[]) {
    this.#model = model;
    this.#by = by;
    this.#rows = unnested([...by, ...others].map(({ type }) => DATA_TYPES[type].sql));
    this.#ranged = rangedField(model, by);
  }

  /** From `from` to the end of a `where`. `keys` are the values of the first parameter. */
  sql(tx: Tx, keys: readonly (Value | undefined)[]): string {
    const records = `select * from ${tableIn(tx, this.#model.name)} t where ${inScopeSql(tx.actor, this.#model, 't')}`;
    const matches = matchSql(this.#model, this.#by);
    if (!this.#ranged || !ascends(keys))
      return `from ${this.#rows} k, lateral (${records} and ${matches} limit 2) t where true`;
    const [column, all] = [comparedSql(this.#ranged, 't'), `($1::${DATA_TYPES[this.#ranged.type].sql}[])`];
    const range = `${column} between ${all}[1] and ${all}[${keys.length}] order by ${column} limit ${2 * keys.length}`;
    // However stale the statistics are, a full join is never a nested loop. `is not null` would make it an inner one.
    return `from ${this.#rows} k full join (${records} and ${range}) t on ${matches} where num_nulls(k._n, t.id) = 0`;
  }

  /** Hears how many rows were paired. Where many were not, their keys may lie too far apart for a range. */
  hear(paired: number, asked: number): void {
    if (paired < 0.8 * asked) this.#ranged = undefined;
  }
}
