import { badFile } from '../../../errors.ts';
import { type Limits, settingOf } from '../../../limits.ts';
import { counted } from '../../../values/wording.ts';
import { type FileRecord, newRecord } from '../records.ts';
import { type CellContext, type CellValue, valueOfCell } from './cell-values.ts';
import { addressOf, type RawCell } from './cells.ts';
import { cellTooLong, damaged } from './refusals.ts';

function place(record: FileRecord, cell: RawCell, { text, isNumber, isQuotedNull }: CellValue, limits: Limits): void {
  if (cell.column >= limits.columns) {
    throw badFile(
      `Cell ${addressOf(cell)} lies beyond the limit of ${counted(limits.columns, 'column')}. ` +
        `Remove columns, or raise ${settingOf('columns')}.`,
    );
  }
  // No UTF-16 unit takes more than three bytes.
  if (text.length * 3 > limits.cellBytes && Buffer.byteLength(text) > limits.cellBytes) {
    throw cellTooLong(`Cell ${addressOf(cell)}`, limits);
  }
  if (record.cells[cell.column] !== undefined) throw damaged(`cell ${addressOf(cell)} appears twice`);
  record.cells[cell.column] = text;
  if (isQuotedNull) record.quotedNulls = [...(record.quotedNulls ?? []), cell.column];
  if (isNumber) {
    record.numbers ??= [];
    record.numbers.push(cell.column);
  }
}

/** The rows that have content, each as wide as the widest so far: a sheet does not write its blank cells. */
export async function* rowsOf(
  pieces: AsyncIterable<RawCell[]>,
  context: CellContext,
  limits: Limits,
): AsyncIterable<FileRecord[]> {
  let records: FileRecord[] = [];
  let record = newRecord(0, []);
  let width = 0;

  function endRow(): void {
    const { cells } = record;
    if (!cells.some((text) => text.trim() !== '')) return;
    width = Math.max(width, cells.length);
    for (let column = 0; column < width; column++) cells[column] ??= '';
    records.push(record);
  }

  for await (const cells of pieces) {
    for (const cell of cells) {
      if (cell.row !== record.line) {
        endRow();
        record = newRecord(cell.row, []);
      }
      const value = valueOfCell(cell, context);
      if (value.text !== '') place(record, cell, value, limits);
    }
    if (records.length === 0) continue;
    yield records;
    records = [];
  }
  endRow();
  if (records.length > 0) yield records;
}
