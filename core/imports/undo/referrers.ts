import { tableIn } from '../../db/session.ts';
import { queryText } from '../../db/text-query.ts';
import type { Model } from '../../models/model.ts';
import type { Tx } from '../../records/context.ts';
import { itemsSql, valueSql } from '../../records/field-sql.ts';
import { isKeptElsewhere } from '../../records/other-sides.ts';
import type { History } from './history.ts';

/** Those of these records to which a record that the import did not write refers. */
export async function referredToFromOutside(
  tx: Tx,
  { written }: History,
  target: Model,
  ids: number[],
): Promise<Set<number>> {
  const found = new Set<number>();
  for (const model of ids.length > 0 ? tx.catalog.models.values() : []) {
    for (const field of model.fields) {
      if (field.target !== target.name || isKeptElsewhere(field)) continue;
      const items = field.list ? itemsSql(tx, field, 't') : `select ${valueSql(field, 't')} as item`;
      const query = `select t.id, item from ${tableIn(tx, model.name)} t, lateral (${items}) i where item = any($1)`;
      for (const [referrer, id] of await queryText(tx, query, [ids])) {
        if (!written.get(model.id ?? 0)?.has(Number(referrer))) found.add(Number(id));
      }
    }
  }
  return found;
}
