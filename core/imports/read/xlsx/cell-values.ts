import type { DecimalMark } from '../../../values/numerals.ts';
import { quoted } from '../../../values/unreadable.ts';
import { UNREAD_CELL } from '../records.ts';
import { addressOf, type RawCell } from './cells.ts';
import { damaged } from './refusals.ts';
import { unescaped } from './rich-text.ts';
import type { SharedStrings } from './shared-strings.ts';
import { spellIso, spellNumber, spellSerial } from './spelling.ts';
import { GENERAL, type Style } from './styles.ts';

/** What the rest of the workbook says about its cells. */
export interface CellContext {
  strings: SharedStrings;
  styles: Style[];
  is1904: boolean;
  decimalSeparator: DecimalMark;
}

export interface CellValue {
  text: string;
  isNumber?: boolean;
  /** The word NULL in a cell formatted as Text, which is a workbook's way to quote it. */
  isQuotedNull?: boolean;
}

type CellType = (value: string, style: Style, context: CellContext, cell: RawCell) => CellValue;

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

function faulty(cell: RawCell, sentences: string): CellValue {
  return { text: `${UNREAD_CELL}Cell ${addressOf(cell)} ${sentences}` };
}

const numberCell: CellType = (value, style, { is1904, decimalSeparator }, cell) => {
  if (value.trim() === '') return { text: '' };
  const number = Number(value);
  if (!NUMBER.test(value.trim()) || !Number.isFinite(number)) {
    return faulty(cell, `is marked as a number but holds ${quoted(value)}. Type its value again.`);
  }
  if (style.kind === 'number') {
    return { text: spellNumber(number, style.leastDigits).replace('.', decimalSeparator), isNumber: true };
  }
  const text = spellSerial(number, style, is1904);
  if (text !== undefined) return { text };
  return faulty(
    cell,
    `is formatted as a ${style.kind}, but ${number} is out of range for one. Correct it or its format.`,
  );
};

const sharedCell: CellType = (value, _style, { strings }, cell) => {
  const text = value.trim() === '' ? '' : strings(Number(value));
  if (text === undefined) throw damaged(`the text of cell ${addressOf(cell)} is missing`);
  return { text };
};

const booleanCell: CellType = (value, _style, _context, cell) => {
  const word = value.trim().toLowerCase();
  if (word === '1' || word === 'true') return { text: 'true' };
  if (word === '0' || word === 'false') return { text: 'false' };
  return faulty(cell, `is marked as true or false but holds ${quoted(value)}. Type its value again.`);
};

const CELL_TYPES = new Map<string, CellType>([
  ['n', numberCell],
  ['s', sharedCell],
  ['b', booleanCell],
  ['str', (value) => ({ text: unescaped(value) })],
  ['inlineStr', (value) => ({ text: unescaped(value) })],
  ['d', (value, style) => ({ text: spellIso(value.trim(), style) })],
  ['e', (value, _style, _context, cell) => faulty(cell, `holds the error ${quoted(value)}. Correct it, or clear it.`)],
]);

function typedValue(cell: RawCell, context: CellContext): CellValue {
  if (cell.inline !== '') return { text: cell.inline };
  // Only a text result can be empty.
  const hasResult = cell.type === 'str' ? cell.value !== undefined : Boolean(cell.value?.trim());
  if (cell.hasFormula && !hasResult) {
    return faulty(cell, 'has a formula with no saved result. Open the workbook in a spreadsheet program and save it.');
  }
  const read = CELL_TYPES.get(cell.type);
  if (!read) throw damaged(`cell ${addressOf(cell)} has the unknown type "${cell.type}"`);
  return read(cell.value ?? '', context.styles[cell.style] ?? GENERAL, context, cell);
}

export function valueOfCell(cell: RawCell, context: CellContext): CellValue {
  const value = typedValue(cell, context);
  if (value.text.trim() === 'NULL') {
    const style = context.styles[cell.style];
    return { ...value, isQuotedNull: style?.kind === 'number' && style.isText };
  }
  return value.text.includes('\0') ? faulty(cell, 'holds a NUL character, which cannot be stored. Remove it.') : value;
}
