import type { Model } from '../models/model.ts';
import { demand } from './actor.ts';
import type { Tx } from './context.ts';
import { findRows } from './find.ts';
import type { Row } from './row.ts';
import { noSuchRecord } from './save.ts';
import { isInScope } from './scope.ts';

export interface Paging {
  limit: number;
  offset: number;
}

export interface Page<T> {
  items: T[];
  total: number;
}

export async function getRow(tx: Tx, model: Model, id: number): Promise<Row> {
  demand(tx.actor, 'GET', model.name);
  const [row] = await findRows(tx, model, [id]);
  if (!row || !isInScope(tx.actor, model, row)) throw noSuchRecord(model, id);
  return row;
}
