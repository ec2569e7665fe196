// Reading a record into Node costs more than updating it. Where no hook or rule needs to see it, only what differs is read.
import { arrayParameter, queryText } from '../../db/text-query.ts';
import { DATA_TYPES } from '../../models/data-types.ts';
import type { Field, Scalar } from '../../models/model.ts';
import { admissionTo } from '../../records/admission.ts';
import type { Update } from '../../records/change.ts';
import type { Admission, Tx } from '../../records/context.ts';
import { valueSql } from '../../records/field-sql.ts';
import { isUniquelyIndexed } from '../../records/indexes.ts';
import { type Row, tokenOf } from '../../records/row.ts';
import type { Column } from '../plan/column.ts';
import { keyFields, type Plan } from '../plan/plan.ts';
import type { Applying } from './applying.ts';
import type { DirectedRow } from './intent.ts';
import { KeyJoin } from './key-join.ts';
import { canSift, expected, type Sieve, type Sifted } from './sieve.ts';
import { isEmptyKey, type Snapshot } from './snapshot.ts';

/** A query has at most 1,664 columns, and this one needs two for each of the file's. */
const MOST_COLUMNS = 500;
const PADDED = /^'?\s|\s$/;

interface Comparison {
  applying: Applying;
  by: Field[];
  fields: Field[];
  admits: Admission;
  join: KeyJoin;
}

/** A change to such a field may be refused, or decide what becomes of another row. */
function isSettled({ model }: Plan, field: Field): boolean {
  return !field.editable || model.uniqueKeys.some((key) => key.includes(field));
}

/** One row of JSON lists. Four are about the rows that have a record. Two more for each field tell where it differs, and how. */
function comparisonSql({ applying: { plan }, by, fields }: Comparison, pairs: string): string {
  const differs = (field: Field) => `${valueSql(field, 't')} is distinct from k.v${by.length + fields.indexOf(field)}`;
  const unsettles = fields.filter((field) => isSettled(plan, field)).map(differs);
  // Unlike a cast, concat spells a value as the driver would get it.
  const differences = fields.map(
    (field) => `json_agg(k._n) filter (where ${differs(field)}),
      json_agg(case when ${valueSql(field, 't')} is not null then concat(${valueSql(field, 't')}) end) filter (where ${differs(field)})`,
  );
  return `
    select json_agg(k._n), json_agg(t.id), json_agg(t.version), json_agg(t._imported), ${differences.join(', ')}
    ${pairs} and not (${unsettles.join(' or ') || false})`;
}

/** The record as the row would leave it, as far as the row tells. Nothing unless it gives one value for each column. */
function afterOf(applying: Applying, snapshot: Snapshot, row: DirectedRow): Row | undefined {
  if (row.problems || row.deleting || row.malformed || row.intent) return undefined;
  const { columns } = applying.plan;
  const after = { ...applying.writer.blank };
  for (let position = 0; position < columns.length; position++) {
    const column = columns[position] as Column;
    const value = expected(applying, snapshot, column, row.cells[position]);
    const text = row.source.cells[column.index] ?? '';
    // A cell with padding is no change where the record has the same padding.
    if (value === undefined || (text !== value && PADDED.test(text))) return undefined;
    after[column.field.name] = value;
  }
  return after;
}

/** The rows that need no more than a comparison: they pass the rules, and no other row has their key. */
function plainRows({ applying, admits }: Comparison, snapshot: Snapshot, rows: DirectedRow[]) {
  const onlyRowOf = new Map<Scalar, number>();
  for (let index = 0; index < rows.length; index++) {
    const key = snapshot.keyOf(rows[index] as DirectedRow);
    if (key && !isEmptyKey(key)) onlyRowOf.set(tokenOf(key), onlyRowOf.has(tokenOf(key)) ? -1 : index);
  }
  const plain: { index: number; after: Row; change?: Update }[] = [];
  for (const index of onlyRowOf.values()) {
    const after = index < 0 ? undefined : afterOf(applying, snapshot, rows[index] as DirectedRow);
    if (after && admits(after)) plain.push({ index, after, change: undefined });
  }
  return plain;
}

async function siftUpdates(comparison: Comparison, tx: Tx, snapshot: Snapshot, rows: DirectedRow[]) {
  const { by, fields, join } = comparison;
  const plain = plainRows(comparison, snapshot, rows);
  const arrays = [...by, ...fields].map(({ name }) => plain.map(({ after }) => after[name]));
  const query = comparisonSql(comparison, join.sql(tx, arrays[0] ?? []));
  const [answer = []] = await queryText(tx, query, arrays.map(arrayParameter));
  const [numbers, ids, versions, imported, ...differences] = answer.map((json) => JSON.parse(json ?? '[]'));
  join.hear(numbers.length, plain.length);
  const sifted = new Array<Sifted>(rows.length).fill(undefined);
  const rowAt = (number: number) => plain[number - 1] as (typeof plain)[number];
  for (let at = 0; at < numbers.length; at++) {
    const { index, after } = rowAt(numbers[at]);
    [after.id, after.version, after._imported] = [ids[at], versions[at], imported[at]];
    sifted[index] = after.id;
  }
  for (const [position, field] of fields.entries()) {
    const [differing, texts] = differences.slice(position * 2);
    for (let at = 0; at < differing.length; at++) {
      const row = rowAt(differing[at]);
      row.change ??= updateTo(row.after);
      row.change.before[field.name] = texts[at] === null ? null : DATA_TYPES[field.type].load(texts[at], field);
      row.change.fields.push(field);
      sifted[row.index] = row.change;
    }
  }
  return sifted;
}

function updateTo(after: Row): Update {
  const before = { ...after };
  after.version++;
  after._imported = true;
  return { kind: 'update', before, after, fields: [] };
}

/**
 * A sieve that also turns the rows that differ into changes. Of their records, those hold only the id, the version and
 * the file's fields, which is all that writing and undo use where `admissionTo` gives a test.
 */
export function updateSieve(applying: Applying): Sieve | undefined {
  const { model, columns } = applying.plan;
  const by = keyFields(applying.plan);
  const fields = columns.flatMap(({ key, field }) => (key ? [] : field));
  const fits = fields.length > 0 && columns.length <= MOST_COLUMNS && isUniquelyIndexed(model, by);
  const admits = fits && !applying.keepsChanges && canSift(applying) && admissionTo(applying.writer, fields);
  if (!admits) return undefined;
  const comparison = { applying, by, fields, admits, join: new KeyJoin(model, by, fields) };
  return (tx, snapshot, rows) => siftUpdates(comparison, tx, snapshot, rows);
}
