import { tableIn } from '../../db/session.ts';
import { queryText } from '../../db/text-query.ts';
import { ID_FIELD } from '../../models/audit-fields.ts';
import type { Field, Model, Scalar } from '../../models/model.ts';
import type { Tx } from '../../records/context.ts';
import { type Row, rowReader, selectList } from '../../records/row.ts';
import { inScopeSql } from '../../records/scope.ts';
import type { Column } from '../plan/column.ts';
import type { Plan } from '../plan/plan.ts';
import { type Bucket, bucketOf, type LooseLookup, type Tables } from './snapshot.ts';

/** Every record of a model, by one field's value. */
type Table = Map<Scalar, Bucket>;

const MOST_CHARACTERS = 2_000_000;
const TOO_LARGE = Symbol('too large');

/** Where equal values are equal texts. */
function isPlain(field: Field): boolean {
  return !field.dynamic && (field === ID_FIELD || ['STRING', 'ENUM', 'INTEGER', 'LONG'].includes(field.type));
}

/**
 * The small models that an import looks up, kept from batch to batch. A digest, which costs a fraction of looking
 * the values up again, tells whether anyone has changed them meanwhile.
 */
export class LookupTables {
  /** By the query that reads each, which names the model, the field and the organizations. */
  readonly #kept = new Map<string, { digest: string; table: Table } | typeof TOO_LARGE>();

  async current(tx: Tx, { model, columns }: Plan): Promise<Tables> {
    const tables = new Map<Column, Table>();
    for (const column of columns) {
      const lookup: LooseLookup | undefined = column.lookup;
      if (!lookup || lookup.target === model || lookup.orId || !isPlain(lookup.by)) continue;
      const table = await this.#table(tx, lookup.target, lookup.by);
      if (table) tables.set(column, table);
    }
    return tables;
  }

  async #table(tx: Tx, target: Model, by: Field): Promise<Table | undefined> {
    const most = tx.store.limits.batchRows;
    const records = `(
      select ${selectList([ID_FIELD, by], 't')} from ${tableIn(tx, target.name)} t
      where ${inScopeSql(tx.actor, target, 't')} limit ${most + 1}
    ) r(id, value)`;
    const key = `${by.type} ${records}`;
    const kept = this.#kept.get(key);
    if (kept === TOO_LARGE) return undefined;
    const digestSql = 'bit_xor(hashtextextended(value::text, id))';
    const [[digest, count, characters] = []] = await queryText(
      tx,
      `select ${digestSql}, count(*), sum(octet_length(value::text)) from ${records}`,
    );
    if (Number(count) > most || Number(characters) > MOST_CHARACTERS) return void this.#kept.set(key, TOO_LARGE);
    if (kept && kept.digest === digest) return kept.table;

    // The digest comes with the records, because they may have changed since the query above.
    const found = await queryText(tx, `select id, value, ${digestSql} over () from ${records}`);
    if (found.length > most) return undefined;
    const groups = Map.groupBy(found.map(rowReader([ID_FIELD, by])), (row: Row) => row[by.name] as Scalar);
    const table: Table = new Map(Array.from(groups, ([value, rows]) => [value, bucketOf(rows)]));
    this.#kept.set(key, { digest: found[0]?.[2] ?? '', table });
    return table;
  }
}
