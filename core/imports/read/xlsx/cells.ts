import type { Archive } from './archive.ts';
import { cellTooLong, damaged } from './refusals.ts';
import { RichText } from './rich-text.ts';
import { longestXmlText, scanXml } from './xml.ts';

/** A cell as the sheet's XML has it. */
export interface RawCell {
  /** From 1. */
  row: number;
  /** From 0. */
  column: number;
  type: string;
  style: number;
  value: string | undefined;
  inline: string;
  hasFormula: boolean;
}

export function columnName(column: number): string {
  return (column < 26 ? '' : columnName(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

export function addressOf({ row, column }: RawCell): string {
  return columnName(column) + row;
}

function columnOf(address: string): number {
  let column = 0;
  let at = 0;
  for (; at < address.length && address.charCodeAt(at) > 64; at++) column = column * 26 + (address.charCodeAt(at) & 31);
  if (column === 0 || at > 3) throw damaged(`"${address}" is no cell address`);
  return column - 1;
}

/** The cells that hold something, piece by piece. A cell that only has a style is left out. */
export async function* readCells(archive: Archive, part: string): AsyncIterable<RawCell[]> {
  const inline = new RichText(archive.limits);
  const longest = longestXmlText(archive.limits);
  let cells: RawCell[] = [];
  let cell: RawCell | undefined;
  let row = 0;
  let column = -1;
  let isInValue = false;

  const pieces = scanXml(archive, part, {
    open(name, { r, t = 'n', s = '0' }, parent) {
      if (cell) {
        isInValue = name === 'v';
        if (isInValue) cell.value = '';
        else if (name === 'f') cell.hasFormula = true;
        else inline.open(name, parent);
      } else if (name === 'c' && parent === 'row') {
        column = r === undefined ? column + 1 : columnOf(r);
        cell = { row, column, type: t, style: Number(s), value: undefined, inline: '', hasFormula: false };
      } else if (name === 'row' && parent === 'sheetData') {
        if (r !== undefined && !(/^\d{1,9}$/.test(r) && Number(r) > row)) throw damaged(`row ${r} follows row ${row}`);
        row = r === undefined ? row + 1 : Number(r);
        column = -1;
      }
    },
    text(text) {
      if (!cell || !isInValue) return inline.text(text);
      cell.value += text;
      if ((cell.value?.length ?? 0) > longest) throw cellTooLong(`Cell ${addressOf(cell)}`, archive.limits);
    },
    close(name) {
      isInValue = false;
      if (!cell || name !== 'c') return inline.close();
      cell.inline = inline.take();
      if (cell.value || cell.inline || cell.hasFormula) cells.push(cell);
      cell = undefined;
    },
  });
  for await (const _ of pieces) {
    if (cells.length === 0) continue;
    yield cells;
    cells = [];
  }
}
