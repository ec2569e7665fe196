import { tableIn } from '../db/session.ts';
import { queryText } from '../db/text-query.ts';
import { Query, ROOT, type Selection } from '../filters/query.ts';
import { targetOf } from '../models/catalog.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import type { Field, Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { itemsSql, valueSql } from '../records/field-sql.ts';
import { inScopeSql, isScoped } from '../records/scope.ts';
import type { ExportColumn } from './headers.ts';

/** What `trim` removes, as a class of a PostgreSQL regular expression. */
const SPACE = String.raw`[\t-\r \u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff]`;

export interface Obstacles {
  /** Key fields, and references, with a value that an import would trim and so not find again. */
  untrimmed: Set<Field>;
  /** References to a record of an organization that the caller does not see. */
  hidden: Set<Field>;
}

function untrimmedSql(field: Field, alias: string): string | undefined {
  if (DATA_TYPES[field.type].family !== 'text') return undefined;
  return `${valueSql(field, alias)} ~ '^${SPACE}|${SPACE}$|^$'`;
}

function someTargetSql(tx: Tx, field: Field, condition: string): string {
  const targets = `${tableIn(tx, targetOf(tx.catalog, field).name)} r`;
  return field.list
    ? `exists (select from (${itemsSql(tx, field, ROOT)}) i join ${targets} on r.id = i.item where ${condition})`
    : `exists (select from ${targets} where r.id = ${valueSql(field, ROOT)} and ${condition})`;
}

/** What would keep these columns of the matching records from being imported again. It takes one pass, or none. */
export async function findObstacles(
  tx: Tx,
  model: Model,
  selection: Selection,
  columns: readonly ExportColumn[],
): Promise<Obstacles> {
  const found: Obstacles = { untrimmed: new Set(), hidden: new Set() };
  const tests: { sql: string; into: Set<Field>; field: Field }[] = [];
  for (const { field, by, key } of columns) {
    const untrimmed = by ? untrimmedSql(by, 'r') : key && untrimmedSql(field, ROOT);
    if (untrimmed)
      tests.push({ sql: by ? someTargetSql(tx, field, untrimmed) : untrimmed, into: found.untrimmed, field });
    const target = by && targetOf(tx.catalog, field);
    if (target && isScoped(tx.actor, target)) {
      const sql = someTargetSql(tx, field, `(${inScopeSql(tx.actor, target, 'r')}) is not true`);
      tests.push({ sql, into: found.hidden, field });
    }
  }
  if (tests.length === 0) return found;
  const query = new Query(tx, model, selection);
  const [answers] = await queryText(
    tx,
    query.select(tests.map(({ sql }) => `bool_or(${sql})`).join(', ')),
    query.values,
  );
  for (const [index, { into, field }] of tests.entries()) if (answers?.[index] === 't') into.add(field);
  return found;
}
