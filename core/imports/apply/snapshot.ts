import { ID_FIELD } from '../../models/audit-fields.ts';
import type { Field, Model, Scalar } from '../../models/model.ts';
import type { Change } from '../../records/change.ts';
import type { Tx } from '../../records/context.ts';
import { loadLists, matchRows } from '../../records/find.ts';
import { type Row, storedFields, tokenOf, tupleOf } from '../../records/row.ts';
import type { Column, Lookup } from '../plan/column.ts';
import { keyFields, type Plan } from '../plan/plan.ts';
import { BLANK, type Cell, type LookupValue, ROOT } from '../plan/read-row.ts';
import type { DirectedRow } from './intent.ts';

/** Two matches are as many as a thousand: the row is skipped. */
const SEVERAL = 2;

export interface LooseLookup extends Lookup {
  /** A value also names the record that has it as its id. */
  orId?: boolean;
}

/** The records that have one value. */
export interface Bucket {
  rows: readonly Row[];
  /** The id of the only record. It saves a lookup three reads from far apart in memory. */
  soleId: number | undefined;
  /** The database may hold more than were read. */
  partial: boolean;
  /** The snapshot's clock when a row last changed this; 0 while it is as it was read. */
  changedAt: number;
}

interface Index {
  by: Field[];
  buckets: Map<Scalar, Bucket>;
}

function soleIdOf(rows: readonly Row[]): number | undefined {
  return rows.length === 1 ? rows[0]?.id : undefined;
}

export function bucketOf(rows: readonly Row[], limit = SEVERAL): Bucket {
  return { rows, soleId: soleIdOf(rows), partial: rows.length >= limit, changedAt: 0 };
}

const NO_ROWS: readonly Row[] = [];
const NO_MATCH = bucketOf(NO_ROWS);

export function lookupValues(cell: Cell): LookupValue[] {
  if (Array.isArray(cell)) return cell;
  return cell === undefined || cell === null || cell === BLANK ? [] : [cell];
}

/** For some lookups of other models, every record. */
export type Tables = ReadonlyMap<Column, Map<Scalar, Bucket>>;

/**
 * What some rows' keys and lookups match. It is read with one query for each, and then follows the
 * rows' changes in memory, so that each row sees those before it although none is written yet.
 */
export class Snapshot {
  /** Counts the changes so far. */
  clock = 0;
  /** Set when a change made part of the snapshot unknown. The remaining rows need a new one. */
  spent = false;
  /** The changes that later rows may have seen, each by the clock that it left. */
  readonly builtOn = new Set<number>();
  readonly #plan: Plan;
  readonly #root: Bucket;
  readonly #lookups = new Map<Column, Index>();
  readonly #byId = new Map<Column, Index>();
  readonly #key: Index;
  readonly #keyPositions: number[];
  /** The indexes of lookups into the plan's own model. */
  readonly #ownLookups: Index[] = [];
  readonly #created = new Set<Scalar>();

  private constructor(tx: Tx, plan: Plan) {
    this.#plan = plan;
    this.#root = bucketOf([{ id: tx.tenant.rootOrganization ?? 0, version: 0 }]);
    this.#key = { by: keyFields(plan), buckets: new Map() };
    this.#keyPositions = plan.keys.map((column) => plan.columns.indexOf(column));
  }

  /** With `everyMatch`, a key's bucket holds all its records. */
  static async read(tx: Tx, plan: Plan, rows: readonly DirectedRow[], { everyMatch = false } = {}) {
    const snapshot = await Snapshot.ofLookups(tx, plan, rows);
    await snapshot.readKeys(tx, rows, everyMatch);
    return snapshot;
  }

  /** The first half of `read`. A lookup that has one of the `tables` needs no query. */
  static async ofLookups(tx: Tx, plan: Plan, rows: readonly DirectedRow[], tables?: Tables): Promise<Snapshot> {
    const snapshot = new Snapshot(tx, plan);
    for (const [position, column] of plan.columns.entries()) {
      if (!column.lookup) continue;
      const table = tables?.get(column);
      const index: Index = { by: [column.lookup.by], buckets: table ?? new Map() };
      snapshot.#lookups.set(column, index);
      if (table) continue;
      if (column.lookup.target === plan.model) snapshot.#ownLookups.push(index);
      const values = new Set<Scalar>();
      for (const { cells } of rows)
        for (const value of lookupValues(cells[position])) if (value !== ROOT) values.add(value);
      await fill(
        tx,
        column.lookup.target,
        index,
        Array.from(values, (value) => [value]),
      );
      if (!(column.lookup as LooseLookup).orId) continue;
      const ids = [...values].filter((value) => /^[1-9]\d{0,14}$/.test(String(value))).map((value) => [value]);
      const byId: Index = { by: [ID_FIELD], buckets: new Map() };
      await fill(tx, column.lookup.target, byId, ids);
      snapshot.#byId.set(column, byId);
    }
    return snapshot;
  }

  async readKeys(tx: Tx, rows: readonly DirectedRow[], everyMatch = false): Promise<void> {
    const plan = this.#plan;
    if (plan.keys.length === 0) return;
    const matches = await fill(tx, plan.model, this.#key, this.#keysOf(rows), storedFields(plan.model), everyMatch);
    const lists = plan.columns.map(({ field }) => field).filter(({ list }) => list);
    if (lists.length > 0) await loadLists(tx, matches.flat(), lists);
  }

  /** Instead of `readKeys`, it takes every key to have no record. Gives those keys. */
  presumeKeys(rows: readonly DirectedRow[]): Scalar[][] {
    return addBuckets(this.#key, this.#keysOf(rows));
  }

  /** Whether each key has one record now. */
  get hasEveryKey(): boolean {
    return this.#key.buckets.values().every(({ soleId }) => soleId !== undefined);
  }

  #keysOf(rows: readonly DirectedRow[]): Scalar[][] {
    return rows.map((row) => this.keyOf(row)).filter((key): key is Scalar[] => key !== undefined && !isEmptyKey(key));
  }

  lookUp(column: Column, value: LookupValue): Bucket {
    return value === ROOT ? this.#root : (this.#lookups.get(column)?.buckets.get(value) ?? NO_MATCH);
  }

  /** The id of the record that a lookup's value means, if there is exactly one. */
  idOf(column: Column, value: LookupValue): number | undefined {
    return this.#byId.size === 0 ? this.lookUp(column, value).soleId : soleIdOf(this.named(column, value));
  }

  /** The records that a lookup's value could mean. */
  named(column: Column, value: LookupValue): readonly Row[] {
    const { rows } = this.lookUp(column, value);
    const withId = value === ROOT ? undefined : this.#byId.get(column)?.buckets.get(value)?.rows[0];
    return withId && !rows.some(({ id }) => id === withId.id) ? [...rows, withId] : rows;
  }

  /** A row's key as stored values, unless it seeks no record, or a cell is unreadable or does not name one record. */
  keyOf({ cells, intent }: DirectedRow): Scalar[] | undefined {
    if (intent && !intent.seeks) return undefined;
    const tuple = new Array<Scalar>(this.#keyPositions.length);
    for (let at = 0; at < tuple.length; at++) {
      const position = this.#keyPositions[at] as number;
      const column = this.#plan.columns[position] as Column;
      const cell = cells[position];
      if (cell === undefined || Array.isArray(cell)) return undefined;
      if (cell === BLANK || cell === null) tuple[at] = null;
      else if (!column.lookup) tuple[at] = cell as Scalar;
      else {
        const id = this.idOf(column, cell);
        if (id === undefined) return undefined;
        tuple[at] = id;
      }
    }
    return tuple;
  }

  /** Undefined for a key that no row had when the snapshot was read. */
  match(tuple: Scalar[]): Bucket | undefined {
    return this.#key.buckets.get(tokenOf(tuple)) ?? this.#matchUnwritten(tuple);
  }

  /** Nothing in the database can refer to a record that is not written yet. */
  #matchUnwritten(tuple: Scalar[]): Bucket | undefined {
    const { by, buckets } = this.#key;
    const token = tokenOf(tuple);
    const isNew = by.some(
      (field, index) => field.target === this.#plan.model.name && this.#created.has(tuple[index] ?? null),
    );
    return isNew ? buckets.set(token, bucketOf([])).get(token) : undefined;
  }

  /** The values that it asked the plan's own model for, by the fields that they were to match. */
  sought(): [by: Field[], tokens: Iterable<Scalar>][] {
    const ids = [...this.#byId].flatMap(([{ lookup }, { buckets }]) =>
      lookup?.target === this.#plan.model ? [...buckets.keys()] : [],
    );
    const indexes = [this.#key, ...this.#ownLookups];
    return [
      ...indexes.map(({ by, buckets }): [Field[], Iterable<Scalar>] => [by, buckets.keys()]),
      [[ID_FIELD], ids.map(Number)],
    ];
  }

  buildOn({ changedAt }: Bucket): void {
    if (changedAt > 0) this.builtOn.add(changedAt);
  }

  apply({ kind, before, after }: Change): void {
    this.clock++;
    if (kind === 'create' && this.#ownLookups.length > 0) this.#created.add(after.id);
    const { by } = this.#key;
    if (by.length > 0) {
      this.#move(before && this.match(tupleOf(before, by)), after && this.match(tupleOf(after, by)), before, after);
    }
    for (const index of this.#ownLookups) {
      const [from, to] = [before && bucketFor(index, before), after && bucketFor(index, after)];
      if (from !== to) this.#move(from, to, before, after);
    }
  }

  #move(from: Bucket | undefined, to: Bucket | undefined, before: Row | undefined, after: Row | undefined): void {
    // A bucket names only its latest change, and whoever sees that one sees those before it.
    if (from) this.buildOn(from);
    if (to) this.buildOn(to);
    if (from) {
      this.#refill(from, without(from.rows, before));
      if (from.partial) this.spent = true;
    }
    if (to && after) this.#refill(to, to.rows.length === 0 ? [after] : [...to.rows, after]);
  }

  #refill(bucket: Bucket, rows: readonly Row[]): void {
    bucket.rows = rows;
    bucket.soleId = soleIdOf(rows);
    bucket.changedAt = this.clock;
  }
}

function without(rows: readonly Row[], gone: Row | undefined): Row[] {
  return rows.filter(({ id }) => id !== gone?.id);
}

export function isEmptyKey(tuple: Scalar[]): boolean {
  for (const value of tuple) if (value !== null) return false;
  return true;
}

function bucketFor({ by, buckets }: Index, row: Row): Bucket | undefined {
  return buckets.size === 0 ? undefined : buckets.get(tokenOf(tupleOf(row, by)));
}

/** Gives each tuple an empty bucket, and returns them without repeats. */
function addBuckets({ buckets }: Index, tuples: Scalar[][]): Scalar[][] {
  return tuples.filter((tuple) => {
    const earlier = buckets.size;
    buckets.set(tokenOf(tuple), bucketOf(NO_ROWS));
    return buckets.size > earlier;
  });
}

async function fill(
  tx: Tx,
  model: Model,
  index: Index,
  tuples: Scalar[][],
  select?: Field[],
  everyMatch = false,
): Promise<Row[][]> {
  const limit = everyMatch ? undefined : SEVERAL;
  const distinct = addBuckets(index, tuples);
  const matches = await matchRows(tx, model, { by: index.by, tuples: distinct, select, limit, viewer: tx.actor });
  matches.forEach((rows, at) => {
    if (rows.length > 0) index.buckets.set(tokenOf(distinct[at] as Scalar[]), bucketOf(rows, limit ?? Infinity));
  });
  return matches;
}
