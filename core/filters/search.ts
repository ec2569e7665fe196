import { z } from 'zod';
import { queryText } from '../db/text-query.ts';
import type { Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { type Row, rowReader, selectList, storedFields } from '../records/row.ts';
import { conditionsSchema } from './conditions.ts';
import { Query, ROOT, type Selection } from './query.ts';
import { orderSql, type Sort, sortSchema } from './sort.ts';

export { aggregateMatching, aggregationSchema } from './aggregate.ts';
export { conditionsSchema, sortSchema };

export const searchSchema = z.strictObject({
  conditions: conditionsSchema.nullish(),
  sort: sortSchema.nullish(),
  limit: z.int().min(0).max(1000).default(100),
  offset: z.int().min(0).default(0),
});

export interface Search extends Selection {
  sort?: Sort | null;
  /** Without it, every match. */
  limit?: number;
  offset?: number;
}

/** The query for the `storedFields` of the matching records that the actor may read. */
export function selectMatching(tx: Tx, model: Model, search: Search): { text: string; values: unknown[] } {
  const query = new Query(tx, model, search);
  const order = orderSql(tx, model, query, search.sort);
  const [limit, offset] = [search.limit ?? null, search.offset ?? 0].map((count) => query.parameter(count, 'bigint'));
  const text = query.select(selectList(storedFields(model), ROOT), `${order} limit ${limit} offset ${offset}`);
  return { text, values: query.values };
}

export async function findMatching(tx: Tx, model: Model, search: Search): Promise<Row[]> {
  const { text, values } = selectMatching(tx, model, search);
  return (await queryText(tx, text, values)).map(rowReader(storedFields(model)));
}

export async function countMatching(tx: Tx, model: Model, selection: Selection): Promise<number> {
  return new Query(tx, model, selection).count();
}
