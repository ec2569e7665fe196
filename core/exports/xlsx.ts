import { DATA_TYPES } from '../models/data-types.ts';
import type { DataTypeName, Model, Scalar } from '../models/model.ts';
import type { Table } from './table.ts';
import { writeWorkbook, type XlsxCell } from './xlsx-writer.ts';

/** A spreadsheet's times have no zone, so an instant stays text. */
function cellOf(type: DataTypeName, value: Scalar): XlsxCell {
  if (value === null || typeof value === 'boolean') return value;
  const text = String(value);
  if (type === 'LOCAL_DATE') return { date: text };
  if (type === 'LOCAL_DATETIME') return { dateTime: text };
  return ['number', 'reference'].includes(DATA_TYPES[type].family) ? { number: text } : text;
}

async function* cellPages({ types, pages }: Table): AsyncGenerator<XlsxCell[][]> {
  for await (const rows of pages) {
    yield rows.map((row) => types.map((type, index) => cellOf(type, row[index] ?? null)));
  }
}

export function writeXlsx(table: Table, model: Model): AsyncIterable<Uint8Array> {
  return writeWorkbook({ sheet: model.name, header: table.header }, cellPages(table));
}
