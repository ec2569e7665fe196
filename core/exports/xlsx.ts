import { Refusal } from '../errors.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import type { DataTypeName, Model, Scalar } from '../models/model.ts';
import { quoted } from '../values/unreadable.ts';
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

/** A workbook has no quotes to tell the text NULL from an empty cell, so importing it would clear the field. */
function refuseNullText(header: string[], row: Scalar[]): void {
  const column = header[row.indexOf('NULL')];
  if (column === undefined) return;
  const message = `The record ${quoted(String(row[0]))} has the text NULL in ${quoted(column)}, which in a workbook means empty. Export as CSV, or leave that field out.`;
  throw new Refusal('invalid', 'unwritable_value', message);
}

async function* cellPages({ header, types, pages }: Table): AsyncGenerator<XlsxCell[][]> {
  for await (const rows of pages) {
    for (const row of rows) refuseNullText(header, row);
    yield rows.map((row) => types.map((type, index) => cellOf(type, row[index] ?? null)));
  }
}

export function writeXlsx(table: Table, model: Model): AsyncIterable<Uint8Array> {
  return writeWorkbook({ sheet: model.name, header: table.header }, cellPages(table));
}
