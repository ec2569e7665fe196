import { ID_FIELD } from '../../models/audit-fields.ts';
import type { Field, Model, Scalar } from '../../models/model.ts';
import type { Change } from '../../records/change.ts';
import type { Tx } from '../../records/context.ts';
import { loadLists, matchRows } from '../../records/find.ts';
import { type Row, storedFields, tokenOf, tupleOf } from '../../records/row.ts';
import type { Column, Lookup } from '../plan/column.ts';
import type { Plan } from '../plan/plan.ts';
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
  rows: Row[];
  /** The database may hold more than were read. */
  partial: boolean;
  /** The snapshot's clock when a row last changed this; 0 while it is as it was read. */
  changedAt: number;
}

interface Index {
  by: Field[];
  buckets: Map<Scalar, Bucket>;
}

function bucketOf(rows: Row[], limit = SEVERAL): Bucket {
  return { rows, partial: rows.length >= limit, changedAt: 0 };
}

export function lookupValues(cell: Cell): LookupValue[] {
  if (Array.isArray(cell)) return cell;
  return cell === undefined || cell === null || cell === BLANK ? [] : [cell];
}

/**
 * What some rows' keys and lookups match. It is read with one query for each, and then follows the
 * rows' changes in memory, so that each row sees those before it although none is written yet.
 */
export class Snapshot {
  /** Counts the changes so far. */
  clock = 0;
  /** Set when a change made part of the snapshot unknown. The remaining rows need a new one. */
  spent = false;
  readonly #plan: Plan;
  readonly #root: Bucket;
  readonly #lookups = new Map<Column, Index>();
  readonly #byId = new Map<Column, Index>();
  readonly #key: Index;
  readonly #created = new Set<Scalar>();

  private constructor(tx: Tx, plan: Plan) {
    this.#plan = plan;
    this.#root = bucketOf([{ id: tx.tenant.rootOrganization ?? 0, version: 0 }]);
    this.#key = { by: plan.keys.map(({ field }) => field), buckets: new Map() };
  }

  /** With `everyMatch`, a key's bucket holds all its records. */
  static async read(tx: Tx, plan: Plan, rows: readonly DirectedRow[], everyMatch = false): Promise<Snapshot> {
    const snapshot = new Snapshot(tx, plan);
    for (const [position, column] of plan.columns.entries()) {
      if (!column.lookup) continue;
      const values = new Set<Scalar>();
      for (const { cells } of rows)
        for (const value of lookupValues(cells[position])) if (value !== ROOT) values.add(value);
      const index: Index = { by: [column.lookup.by], buckets: new Map() };
      await fill(
        tx,
        column.lookup.target,
        index,
        Array.from(values, (value) => [value]),
      );
      snapshot.#lookups.set(column, index);
      if (!(column.lookup as LooseLookup).orId) continue;
      const ids = [...values].filter((value) => /^[1-9]\d{0,14}$/.test(String(value))).map((value) => [value]);
      const byId: Index = { by: [ID_FIELD], buckets: new Map() };
      await fill(tx, column.lookup.target, byId, ids);
      snapshot.#byId.set(column, byId);
    }
    if (plan.keys.length === 0) return snapshot;

    const keys = new Map<Scalar, Scalar[]>();
    for (const row of rows) {
      const tuple = snapshot.keyOf(row);
      if (tuple?.some((value) => value !== null)) keys.set(tokenOf(tuple), tuple);
    }
    const found = await fill(tx, plan.model, snapshot.#key, [...keys.values()], storedFields(plan.model), everyMatch);
    await loadLists(
      tx,
      found,
      plan.columns.map(({ field }) => field),
    );
    return snapshot;
  }

  lookUp(column: Column, value: LookupValue): Bucket {
    return value === ROOT ? this.#root : (this.#lookups.get(column)?.buckets.get(value) as Bucket);
  }

  /** The records that a lookup's value could mean. */
  named(column: Column, value: LookupValue): Row[] {
    const { rows } = this.lookUp(column, value);
    const withId = value === ROOT ? undefined : this.#byId.get(column)?.buckets.get(value)?.rows[0];
    return withId && !rows.some(({ id }) => id === withId.id) ? [...rows, withId] : rows;
  }

  /** A row's key as stored values, unless it seeks no record, or a cell is unreadable or does not name one record. */
  keyOf({ cells, intent }: DirectedRow): Scalar[] | undefined {
    if (intent && !intent.seeks) return undefined;
    const tuple: Scalar[] = [];
    for (const column of this.#plan.keys) {
      const cell = cells[this.#plan.columns.indexOf(column)];
      if (cell === undefined || Array.isArray(cell)) return undefined;
      if (cell === BLANK || cell === null) tuple.push(null);
      else if (!column.lookup) tuple.push(cell as Scalar);
      else {
        const rows = this.named(column, cell);
        if (rows.length !== 1) return undefined;
        tuple.push(rows[0]?.id ?? null);
      }
    }
    return tuple;
  }

  /** Undefined for a key that no row had when the snapshot was read. */
  match(tuple: Scalar[]): Bucket | undefined {
    const token = tokenOf(tuple);
    const { by, buckets } = this.#key;
    const known = buckets.get(token);
    if (known) return known;
    // Nothing in the database can refer to a record that is not written yet.
    const isNew = by.some(
      (field, index) => field.target === this.#plan.model.name && this.#created.has(tuple[index] ?? null),
    );
    return isNew ? buckets.set(token, bucketOf([])).get(token) : undefined;
  }

  apply({ kind, before, after }: Change): void {
    this.clock++;
    if (kind === 'create') this.#created.add(after.id);
    const { by } = this.#key;
    if (by.length > 0) {
      this.#move(before && this.match(tupleOf(before, by)), after && this.match(tupleOf(after, by)), before, after);
    }
    for (const [{ lookup }, index] of this.#lookups) {
      if (lookup?.target !== this.#plan.model) continue;
      const [from, to] = [before, after].map((row) => row && index.buckets.get(tokenOf(tupleOf(row, index.by))));
      if (from !== to) this.#move(from, to, before, after);
    }
  }

  #move(from: Bucket | undefined, to: Bucket | undefined, before: Row | undefined, after: Row | undefined): void {
    if (from) {
      from.rows = from.rows.filter(({ id }) => id !== before?.id);
      from.changedAt = this.clock;
      if (from.partial) this.spent = true;
    }
    if (to && after) {
      to.rows.push(after);
      to.changedAt = this.clock;
    }
  }
}

async function fill(
  tx: Tx,
  model: Model,
  index: Index,
  tuples: Scalar[][],
  select?: Field[],
  everyMatch = false,
): Promise<Row[]> {
  const limit = everyMatch ? undefined : SEVERAL;
  const matches = await matchRows(tx, model, { by: index.by, tuples, select, limit, viewer: tx.actor });
  for (const [position, tuple] of tuples.entries())
    index.buckets.set(tokenOf(tuple), bucketOf(matches[position] ?? [], limit ?? Infinity));
  return matches.flat();
}
