import { guardFormula } from '../imports/source-row.ts';
import { ID_FIELD } from '../models/audit-fields.ts';
import { targetOf } from '../models/catalog.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import { type DataTypeName, idList, idsOf, type Model, type Scalar } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { loadLists, matchRows } from '../records/find.ts';
import type { Row } from '../records/row.ts';
import { type ExportColumn, headerOf } from './headers.ts';

/** Records as the native dialect has them. Text is guarded against spreadsheets already. */
export interface Table {
  header: string[];
  /** The type of each column's cells. A list is text. */
  types: DataTypeName[];
  pages: AsyncIterable<Scalar[][]>;
}

/** What `[a,b]` cannot hold. */
const NEEDS_JSON = /[,"[\]]/;

function listText(items: string[]): string | null {
  if (items.length === 0) return null;
  return items.some((item) => NEEDS_JSON.test(item)) ? JSON.stringify(items) : `[${items.join(',')}]`;
}

function typeOf({ field, by }: ExportColumn): DataTypeName {
  return field.list || field.multiple ? 'STRING' : (by ?? field).type;
}

/** How a reference column names each record that these rows refer to. */
async function namesOf(tx: Tx, { field, by }: ExportColumn, rows: Row[]): Promise<(id: number) => Scalar> {
  if (!by || by === ID_FIELD) return (id) => id;
  const tuples = idList(rows.flatMap((row) => idsOf(row[field.name]))).map((id) => [id]);
  const search = { by: [ID_FIELD], tuples, select: [ID_FIELD, by], viewer: tx.actor };
  const targets = (await matchRows(tx, targetOf(tx.catalog, field), search)).flat();
  const names = new Map(targets.map((target) => [target.id, target[by.name] as Scalar]));
  return (id) => names.get(id) ?? null;
}

async function cellReader(tx: Tx, column: ExportColumn, rows: Row[]): Promise<(row: Row) => Scalar> {
  const { name, list, target } = column.field;
  const nameOf = await namesOf(tx, column, rows);
  if (list) return (row) => listText(idsOf(row[name]).map((id) => String(nameOf(id))));
  const isText = DATA_TYPES[typeOf(column)].family === 'text';
  return (row) => {
    const stored = (row[name] ?? null) as Scalar;
    const value = target && stored !== null ? nameOf(Number(stored)) : stored;
    return isText && value !== null ? guardFormula(String(value)) : value;
  };
}

async function* cellPages(tx: Tx, columns: ExportColumn[], pages: AsyncIterable<Row[]> | Row[][]) {
  const fields = columns.map(({ field }) => field);
  for await (const rows of pages) {
    await loadLists(tx, rows, fields);
    const readers: ((row: Row) => Scalar)[] = [];
    for (const column of columns) readers.push(await cellReader(tx, column, rows));
    yield rows.map((row) => readers.map((read) => read(row)));
  }
}

export function tableOf(tx: Tx, model: Model, columns: ExportColumn[], pages: AsyncIterable<Row[]> | Row[][]): Table {
  return {
    header: columns.map((column) => guardFormula(headerOf(tx.catalog, model, column))),
    types: columns.map(typeOf),
    pages: cellPages(tx, columns, pages),
  };
}
