// Most rows of a file that is imported again change nothing. PostgreSQL tells which, and Node never sees their records.
import { arrayParameter, queryText } from '../../db/text-query.ts';
import type { Scalar } from '../../models/model.ts';
import { can } from '../../records/actor.ts';
import type { Change } from '../../records/change.ts';
import type { Tx } from '../../records/context.ts';
import { valueSql } from '../../records/field-sql.ts';
import type { Preparation } from '../../records/preparation.ts';
import type { Column } from '../plan/column.ts';
import { keyFields } from '../plan/plan.ts';
import { BLANK, type Cell } from '../plan/read-row.ts';
import type { Applying } from './applying.ts';
import type { DirectedRow } from './intent.ts';
import { KeyJoin } from './key-join.ts';
import type { Snapshot } from './snapshot.ts';

/** The id of the record that a row equals, or the change that it makes. Nothing for a row that has to be planned. */
export type Sifted = number | Change | undefined;

/** `snapshot` answers the rows' lookups. */
export type Sieve = (tx: Tx, snapshot: Snapshot, rows: DirectedRow[]) => Promise<Sifted[]>;

/** Whether the pipeline is sure to say "unchanged" of a row whose cells all equal the stored values. */
export function passesEqualRows({ tx, model, behaviours }: Preparation): boolean {
  return !model.builtIn && !behaviours.some(({ derive }) => derive) && can(tx.actor, 'GET', model.name);
}

export function canSift({ plan: { model, keys, columns }, writer, waitingKeys }: Applying): boolean {
  const isPlain = ({ field, lookup }: Column) =>
    !field.dynamic && !field.list && !field.multiple && lookup?.target !== model;
  return keys.length > 0 && columns.every(isPlain) && !waitingKeys && passesEqualRows(writer);
}

/** The stored value that would equal a cell. Undefined where there is more to it than one comparison. */
export function expected(
  { ignoreBlanks }: Applying,
  snapshot: Snapshot,
  column: Column,
  cell: Cell,
): Scalar | undefined {
  if (cell === undefined || cell === null) return cell;
  if (cell === BLANK) return ignoreBlanks ? undefined : null;
  if (!column.lookup) return cell as Scalar;
  return snapshot.idOf(column, cell as Scalar);
}

/** For each row, the id of its one record if that has all its values. */
export function equalSieve(applying: Applying): Sieve | undefined {
  if (!canSift(applying)) return undefined;
  const { plan } = applying;
  const others = plan.columns.filter(({ key }) => !key);
  const join = new KeyJoin(
    plan.model,
    keyFields(plan),
    others.map(({ field }) => field),
  );
  const equal = others.map(
    ({ field }, at) => `${valueSql(field, 't')} is not distinct from k.v${plan.keys.length + at}`,
  );
  const lists = `json_agg(k._n), json_agg(case when ${equal.join(' and ') || true} then t.id end)`;

  return async (tx, snapshot, rows) => {
    const doubtful = rows.map((row) => row.problems !== undefined || row.deleting || row.intent?.seeks === false);
    const arrays = [...plan.keys, ...others].map((column) => expectedIn(applying, snapshot, column, rows, doubtful));
    const query = `select ${lists} ${join.sql(tx, arrays[0] ?? [])}`;
    const [answer = []] = await queryText(tx, query, arrays.map(arrayParameter));
    const [numbers, ids] = answer.map((json) => JSON.parse(json ?? '[]'));
    join.hear(numbers.length, rows.length);
    const sifted = new Array<Sifted>(rows.length).fill(undefined);
    for (let at = 0; at < numbers.length; at++) {
      const index = numbers[at] - 1;
      sifted[index] = doubtful[index] ? undefined : (ids[at] ?? undefined);
      // A second match makes the key ambiguous.
      doubtful[index] = true;
    }
    return sifted;
  };
}

/** A column's expected values. A row that has none is marked as `doubtful`. */
function expectedIn(applying: Applying, snapshot: Snapshot, column: Column, rows: DirectedRow[], doubtful: boolean[]) {
  const position = applying.plan.columns.indexOf(column);
  return rows.map(({ cells }, index) => {
    const value = expected(applying, snapshot, column, cells[position]);
    if (value === undefined) doubtful[index] = true;
    return value;
  });
}
