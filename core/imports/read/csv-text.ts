import { type Limits, settingOf } from '../../limits.ts';
import { isSpace } from '../../values/characters.ts';
import { counted } from '../../values/wording.ts';

export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
const SEMICOLON = 0x3b;
export const LF = 0x0a;
export const CR = 0x0d;

export interface CsvLimits {
  /** The size of a cell in UTF-8, as it is written between its quotes. */
  cellBytes: number;
  columns: number;
  /** Characters in one record. The other two limits alone would let a record fill a gigabyte. */
  recordLength: number;
}

export function csvLimits({ cellBytes, columns }: Limits): CsvLimits {
  return { cellBytes, columns, recordLength: Math.max(32 * 1024 ** 2, 4 * cellBytes) };
}

export function recordTooLong(line: number, limit: number): string {
  return (
    `The row on line ${line} has more than ${counted(limit, 'character')}. ` +
    `Shorten its cells, or raise ${settingOf('cellBytes')} to more than a quarter of its length.`
  );
}

/**
 * The part of a file that is at hand. A scan that runs into its end gives `undefined` unless it is
 * the last part, and is repeated with more text. So no result depends on where the parts meet.
 */
export interface CsvText {
  text: string;
  isLast: boolean;
  delimiter: number;
  limits: CsvLimits;
}

/** The index of the next delimiter or line break, or the length of the text. */
export function endOfCell({ text, delimiter }: CsvText, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === delimiter || code === LF || code === CR) break;
  }
  return at;
}

export function endOfLine(source: CsvText, from: number): number {
  // With a line break for a delimiter, the whole line is one cell.
  return endOfCell({ ...source, delimiter: LF }, from);
}

export function isComment({ text, delimiter }: CsvText, lineStart: number): boolean {
  return text.charCodeAt(lineStart) === SEMICOLON && delimiter !== SEMICOLON;
}

export function isEndOfCell({ text, delimiter }: CsvText, at: number): boolean {
  if (at >= text.length) return true;
  const code = text.charCodeAt(at);
  return code === delimiter || code === LF || code === CR;
}

export function endOfSpaces({ text, delimiter }: CsvText, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === delimiter || !isSpace(code)) break;
  }
  return at;
}

/** Where the next line starts, given the line break or the end of the text at `at`. */
export function startOfNextLine({ text, isLast }: CsvText, at: number): number | undefined {
  if (at >= text.length) return isLast ? at : undefined;
  if (text.charCodeAt(at) === LF) return at + 1;
  if (at + 1 === text.length) return isLast ? at + 1 : undefined;
  return text.charCodeAt(at + 1) === LF ? at + 2 : at + 1;
}

export function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === CR || (code === LF && text.charCodeAt(at - 1) !== CR)) count++;
  }
  return count;
}

export function exceedsCellLimit({ text, limits }: CsvText, start: number, end: number): boolean {
  // A UTF-16 unit takes at most three bytes, so only long cells have to be measured.
  return (end - start) * 3 > limits.cellBytes && Buffer.byteLength(text.slice(start, end)) > limits.cellBytes;
}
