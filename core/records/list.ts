import { tableIn } from '../db/session.ts';
import { queryCount, queryText } from '../db/text-query.ts';
import type { Model } from '../models/model.ts';
import { demand } from './actor.ts';
import { findRows } from './find.ts';
import { type Row, rowReader, selectList, storedFields } from './row.ts';
import { noSuchRecord } from './save.ts';
import { inScopeSql, isInScope } from './scope.ts';
import type { Tx } from './tx.ts';

export interface Paging {
  limit: number;
  offset: number;
}

export interface Page<T> {
  items: T[];
  total: number;
}

export async function listRows(tx: Tx, model: Model, { limit, offset }: Paging): Promise<Page<Row>> {
  demand(tx.actor, 'GET', model.name);
  const [fields, table] = [
    storedFields(model),
    `${tableIn(tx, model.name)} t where ${inScopeSql(tx.actor, model, 't')}`,
  ];
  const query = `select ${selectList(fields, 't')} from ${table} order by id limit $1 offset $2`;
  const items = (await queryText(tx, query, [limit, offset])).map(rowReader(fields));
  return { items, total: await queryCount(tx, `select count(*) from ${table}`) };
}

export async function getRow(tx: Tx, model: Model, id: number): Promise<Row> {
  demand(tx.actor, 'GET', model.name);
  const [row] = await findRows(tx, model, [id]);
  if (!row || !isInScope(tx.actor, model, row)) throw noSuchRecord(model, id);
  return row;
}
