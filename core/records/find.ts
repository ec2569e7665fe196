import { identifier } from '../db/names.ts';
import { type Session, tableIn } from '../db/session.ts';
import { arrayParameter, queryJoined, queryText, unnested } from '../db/text-query.ts';
import { ID_FIELD } from '../models/audit-fields.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import { storedJson } from '../models/dynamic-field.ts';
import type { Field, ListStorage, Model, Scalar } from '../models/model.ts';
import type { Actor } from './actor.ts';
import { itemsSql } from './field-sql.ts';
import { comparedSql, isUniquelyIndexed, searchExpression } from './indexes.ts';
import { type Row, rowReader, selectList, storedFields } from './row.ts';
import { inScopeSql } from './scope.ts';

export async function findRows(session: Session, model: Model, ids: readonly number[], { lock = false } = {}) {
  const fields = storedFields(model);
  const query = `
    select ${selectList(fields, 't')} from ${tableIn(session, model.name)} t
    where id = any($1) order by id ${lock ? 'for no key update' : ''}`;
  return (await queryText(session, query, [ids])).map(rowReader(fields));
}

export interface Search {
  /** The fields that each tuple gives values for. An empty value matches an empty field. */
  by: readonly Field[];
  tuples: readonly (readonly Scalar[])[];
  /** The fields to read; by default the id alone. */
  select?: readonly Field[];
  /** The most records to return for one tuple. */
  limit?: number;
  /** Keeps the search to the records of this actor's organizations. */
  viewer?: Actor;
}

/** The condition that the record `t` has the values `k.v0`, `k.v1` and so on, written so that an index serves it. */
export function matchSql(model: Model, by: readonly Field[], emptiness = ''): string {
  const hashed = !isUniquelyIndexed(model, by);
  const conditions = by.map((field, position) => {
    const [column, wanted] = [comparedSql(field, 't'), `k.v${position}`];
    const indexed = (sql: string) => (hashed ? searchExpression(field, sql) : sql);
    if (emptiness[position] === '-') return `${indexed(column)} is null`;
    return indexed(column) === column
      ? `${column} = ${wanted}`
      : `${indexed(column)} = ${indexed(wanted)} and ${column} = ${wanted}`;
  });
  return conditions.join(' and ');
}

const MANY_TUPLES = 50;

/** The one field of a key whose unique index serves a range of values. */
export function rangedField(model: Model, by: readonly Field[]): Field | undefined {
  const [field] = by;
  const isOrdered = field && ['STRING', 'INTEGER', 'LONG'].includes(field.type) && !field.dynamic;
  return isOrdered && by.length === 1 && isUniquelyIndexed(model, by) ? field : undefined;
}

/** New keys often lie beyond all stored ones. One probe for the range that they span then saves a probe for each. */
function inRangeSql(session: Session, model: Model, by: readonly Field[]): string {
  const field = rangedField(model, by);
  if (!field) return '';
  const column = comparedSql(field, 't');
  return `where (
    select (
      select true from ${tableIn(session, model.name)} t
      where ${column} between span._least and span._most order by ${column} limit 1
    )
    from (select min(v) as _least, max(v) as _most from unnest($1::${DATA_TYPES[field.type].sql}[]) v) span
  )`;
}

/** For each tuple, the records that match it exactly. */
export async function matchRows(session: Session, model: Model, search: Search): Promise<Row[][]> {
  const { by, tuples, select = [ID_FIELD], limit, viewer } = search;
  const found = tuples.map((): Row[] => []);
  const read = rowReader(select);
  const columns = select.map((field, position) => ({
    sql: `m.c${position}`,
    isText: field.multiple === true || DATA_TYPES[field.type].family === 'text',
  }));
  // `is not distinct from` uses no index, so each pattern of empty values gets its own query.
  for (const [pattern, indexes] of byEmptiness(tuples)) {
    const types = by.map((field) => (field.dynamic ? 'jsonb' : DATA_TYPES[field.type].sql));
    // The lateral subquery keeps this an index probe per tuple, however stale the statistics of a growing table are.
    const from = `
      from ${unnested(types)} k,
      lateral (
        select ${selectList(select, 't')} from ${tableIn(session, model.name)} t
        where ${matchSql(model, by, pattern)} and ${viewer ? inScopeSql(viewer, model, 't') : true}
        ${limit ? `limit ${limit}` : 'offset 0'}
      ) m(${select.map((_, position) => `c${position}`).join(', ')})
      ${pattern === '' && indexes.length >= MANY_TUPLES ? inRangeSql(session, model, by) : ''}`;
    const values = by.map((field, position) => {
      const wanted = indexes.map((index) => tuples[index]?.[position]);
      return arrayParameter(field.dynamic ? wanted.map((value) => storedJson(field, value)) : wanted);
    });
    for (const cells of await queryJoined(session, [...columns, { sql: 'k._n', isText: false }], from, values)) {
      found[indexes[Number(cells[select.length]) - 1] ?? -1]?.push(read(cells));
    }
  }
  return found;
}

/** The tuples' indexes, by a pattern with `-` for each empty value. */
function byEmptiness(tuples: Search['tuples']): Map<string, number[]> {
  const indexes = tuples.map((_, index) => index);
  if (tuples.length > 0 && !tuples.some((tuple) => tuple.includes(null))) return new Map([['', indexes]]);
  return Map.groupBy(indexes, (index) => tuples[index]?.map((value) => (value === null ? '-' : '+')).join('') ?? '');
}

/** The owner and target of each item in the lists of the records `$1`. */
function pairsSql(session: Session, field: Field, list: ListStorage): string {
  if (field.dynamic) {
    return `
      select t.id, item from ${tableIn(session, field.dynamic.owner ?? '')} t, lateral (${itemsSql(session, field, 't')}) i
      where t.id = any($1) order by 2`;
  }
  const [owner, target] = [identifier(list.ownerColumn), identifier(list.targetColumn)];
  return `select ${owner}, ${target} from ${tableIn(session, list.table)} where ${owner} = any($1) order by 2`;
}

/** Adds these lists to the rows. */
export async function loadLists(session: Session, rows: readonly Row[], fields: readonly Field[]): Promise<void> {
  if (rows.length === 0) return;
  for (const field of fields) {
    const { name, list } = field;
    if (!list) continue;
    const pairs = Map.groupBy(
      await queryText(session, pairsSql(session, field, list), [rows.map((row) => row.id)]),
      ([id]) => Number(id),
    );
    for (const row of rows) row[name] = (pairs.get(row.id) ?? []).map(([, id]) => Number(id));
  }
}
