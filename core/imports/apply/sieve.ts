// Most rows of a file that is imported again change nothing. PostgreSQL tells which, and Node never sees their records.
import { tableIn } from '../../db/session.ts';
import { arrayParameter, queryText, unnested } from '../../db/text-query.ts';
import { DATA_TYPES } from '../../models/data-types.ts';
import type { Scalar } from '../../models/model.ts';
import { can } from '../../records/actor.ts';
import type { Change } from '../../records/change.ts';
import type { Tx } from '../../records/context.ts';
import { valueSql } from '../../records/field-sql.ts';
import { matchSql } from '../../records/find.ts';
import type { Preparation } from '../../records/preparation.ts';
import { inScopeSql } from '../../records/scope.ts';
import type { Column } from '../plan/column.ts';
import type { Plan } from '../plan/plan.ts';
import { BLANK, type Cell } from '../plan/read-row.ts';
import type { Applying } from './applying.ts';
import type { DirectedRow } from './intent.ts';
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

function siftSql(tx: Tx, { model, keys }: Plan, columns: Column[]): string {
  const equal = columns.map(
    ({ field, key }, index) => key || `${valueSql(field, 't')} is not distinct from k.v${index}`,
  );
  const matches = matchSql(
    model,
    keys.map(({ field }) => field),
  );
  return `
    select string_agg(k._n || ',' || m.id, ',')
    from ${unnested(columns.map(({ field }) => DATA_TYPES[field.type].sql))} k,
    lateral (
      select case when ${equal.join(' and ')} then t.id else 0 end as id from ${tableIn(tx, model.name)} t
      where ${matches} and ${inScopeSql(tx.actor, model, 't')} limit 2
    ) m`;
}

/** For each row, the id of its one record if that has all its values. */
export async function sift(
  applying: Applying,
  tx: Tx,
  snapshot: Snapshot,
  rows: DirectedRow[],
): Promise<(number | undefined)[]> {
  const { plan } = applying;
  const columns = [...plan.keys, ...plan.columns.filter(({ key }) => !key)];
  const doubtful = rows.map((row) => row.problems !== undefined || row.deleting || row.intent?.seeks === false);
  const arrays = columns.map((column) => {
    const position = plan.columns.indexOf(column);
    const values = rows.map(({ cells }) => expected(applying, snapshot, column, cells[position]));
    for (let index = 0; index < values.length; index++) if (values[index] === undefined) doubtful[index] = true;
    return arrayParameter(values);
  });
  const [[found] = []] = await queryText(tx, siftSql(tx, plan, columns), arrays);
  const pairs: number[] = JSON.parse(`[${found ?? ''}]`);
  const ids = new Array<number | undefined>(rows.length).fill(undefined);
  for (let at = 0; at < pairs.length; at += 2) {
    const index = (pairs[at] as number) - 1;
    ids[index] = doubtful[index] ? undefined : pairs[at + 1] || undefined;
    // A second match makes the key ambiguous.
    doubtful[index] = true;
  }
  return ids;
}
