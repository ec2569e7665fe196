import { unlessRunning } from '../db/locks.ts';
import { derivedName, identifier } from '../db/names.ts';
import { atomically, type Session, tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { ID_FIELD } from '../models/audit-fields.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import { isDynamic, storedSql } from '../models/dynamic-field.ts';
import type { Field, Model } from '../models/model.ts';

/** A table up to this size is indexed in a few milliseconds. */
const SMALL_TABLE_BYTES = 256 * 1024;
const MOST_INDEX_COLUMNS = 32;

export function isUniquelyIndexed(model: Model, fields: readonly Field[]): boolean {
  return [[ID_FIELD], ...model.uniqueKeys].some((key) => key.every((field) => fields.includes(field)));
}

/** A field as searches compare it. A dynamic one stays jsonb, because no index can hold a cast to a date. */
export function comparedSql(field: Field, alias?: string): string {
  return isDynamic(field) ? storedSql(field, alias) : `${alias ? `${alias}.` : ''}${identifier(field.name)}`;
}

/** Text is indexed by its hash, because a B-tree refuses values longer than about 2,700 bytes. */
export function searchExpression(field: Field, sql: string): string {
  if (field.dynamic) return `jsonb_hash_extended(${sql}, 0)`;
  return DATA_TYPES[field.type].family === 'text' ? `hashtextextended(${sql}, 0)` : sql;
}

/** By ids, so that the index keeps its name when the model or a field is renamed. */
function indexName(model: Model, fields: readonly Field[]): string {
  const ids = fields.map(({ id, name, dynamic }) => (dynamic ? `d${dynamic.definition}` : String(id ?? name)));
  return derivedName('find', [String(model.id), ...ids.sort()]);
}

/** Makes sure that `matchRows` by these fields has an index. Runs outside any transaction. */
export async function ensureIndex(session: Session, model: Model, fields: readonly Field[]): Promise<void> {
  const isReference = fields.length === 1 && fields[0]?.target !== undefined && !fields[0].dynamic;
  if (isReference || model.readOnly || isUniquelyIndexed(model, fields)) return;
  const name = indexName(model, fields);
  const [table, index] = [tableIn(session, model.name), tableIn(session, name)];
  const isValid = async () =>
    (await queryCount(session, 'select count(*) from pg_index where indexrelid = to_regclass($1) and indisvalid', [
      index,
    ])) > 0;
  if (await isValid()) return;

  const columns = fields.slice(0, MOST_INDEX_COLUMNS).map((field) => searchExpression(field, comparedSql(field)));
  const definition = `${identifier(name)} on ${table} (${columns.join(', ')})`;
  await unlessRunning(session, `index/${index}`, async () => {
    if (await isValid()) return;
    // A build that was cut off leaves an index that is not valid.
    await session.client.query(`drop index concurrently if exists ${index}`);
    if (await buildAtOnce(session, table, definition)) return;
    await session.client.query(`create index concurrently ${definition}`);
  });
}

/** A concurrent build waits for every older transaction in the database, which a small idle table need not do. */
async function buildAtOnce(session: Session, table: string, definition: string): Promise<boolean> {
  if ((await queryCount(session, 'select pg_relation_size($1)', [table])) > SMALL_TABLE_BYTES) return false;
  try {
    await atomically(session, () =>
      session.client.query(`lock ${table} in share mode nowait; create index ${definition}`),
    );
    return true;
  } catch {
    return false;
  }
}
