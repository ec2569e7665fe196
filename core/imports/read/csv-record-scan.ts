import { settingOf } from '../../limits.ts';
import { quoted } from '../../values/unreadable.ts';
import { type Escaping, type QuotedCell, scanQuotedCell } from './csv-quoted-cell.ts';
import {
  type CsvText,
  endOfCell,
  endOfSpaces,
  exceedsCellLimit,
  QUOTE,
  recordTooLong,
  startOfNextLine,
} from './csv-text.ts';
import { type FileRecord, newRecord } from './records.ts';

export interface RecordScan {
  record: FileRecord;
  /** Where the next record starts. */
  end: number;
  /** The line on which the record ends. */
  lastLine: number;
  multiLineCells: number;
  /** Why the file cannot be read past this record. */
  fatal: string | undefined;
  /** Whether a `\"` was taken for an escape, and whether one was not. Both can happen in one record. */
  hasEscape: boolean;
  hasLiteralBackslash: boolean;
}

/**
 * A wrong first reading can run on through the records that follow, one multi-line cell for each.
 * Going back from any distance would let a file have each of its lines scanned hundreds of times.
 */
const MOST_MULTI_LINE_CELLS_TO_REREAD = 16;

const QUOTING_ADVICE = 'End a quoted cell with a quote, and double each quote inside it ("").';

/** Reads the record that starts at `start`, on `line`. */
export function scanRecord(source: CsvText, start: number, line: number, escaping: Escaping): RecordScan | undefined {
  const { text, delimiter, limits } = source;
  const cells: string[] = [];
  const scan: RecordScan = {
    record: newRecord(line, cells),
    end: start,
    lastLine: line,
    multiLineCells: 0,
    fatal: undefined,
    hasEscape: false,
    hasLiteralBackslash: false,
  };

  for (let at = start; ; ) {
    const first = endOfSpaces(source, at);
    const isQuoted = first < text.length && text.charCodeAt(first) === QUOTE && !exceedsCellLimit(source, at, first);
    const end = isQuoted ? addQuotedCell(source, first, escaping, scan) : addPlainCell(source, at, scan);
    if (end === undefined) return undefined;

    if (cells.length > limits.columns) scan.fatal ??= tooManyColumns(line, limits.columns);
    if (end - start > limits.recordLength) scan.fatal ??= recordTooLong(line, limits.recordLength);
    if (scan.fatal !== undefined) return scan;

    if (end === text.length || text.charCodeAt(end) !== delimiter) {
      const next = startOfNextLine(source, end);
      if (next === undefined) return undefined;
      scan.end = next;
      return scan;
    }
    at = end + 1;
  }
}

/**
 * Reads a record of a file that uses `\"`. In `"12\", blue"` both meanings make well-formed cells,
 * only not the same number of them, so the header's number of `columns` decides.
 */
export function scanRecordWithEscapes(
  source: CsvText,
  start: number,
  line: number,
  columns: number | undefined,
): RecordScan | undefined {
  const standard = scanRecord(source, start, line, 'whereNeeded');
  if (!standard?.hasLiteralBackslash || standard.multiLineCells > MOST_MULTI_LINE_CELLS_TO_REREAD) return standard;
  const fitsHeader = ({ record }: RecordScan) => columns === undefined || record.cells.length === columns;
  if (isWellFormed(standard) && fitsHeader(standard)) return standard;

  // The second reading may not take in further lines: they are more likely records of their own.
  const within = standard.fatal ? source : { ...source, text: source.text.slice(0, standard.end), isLast: true };
  const escaped = scanRecord(within, start, line, 'wherePossible');
  if (!escaped) return undefined;
  if (!isWellFormed(escaped) || haveSameCells(standard.record, escaped.record)) {
    return standard;
  }
  if (!isWellFormed(standard) || fitsHeader(escaped)) return escaped;

  standard.record.fault =
    'A \\" in this row can be a quote or the end of a cell, and neither gives as many cells as the header has. ' +
    'Write every cell of the row, and "" for a quote inside a cell.';
  return standard;
}

function isWellFormed({ fatal, record }: RecordScan): boolean {
  return fatal === undefined && record.fault === undefined;
}

function haveSameCells(one: FileRecord, other: FileRecord): boolean {
  return one.cells.length === other.cells.length && one.cells.every((cell, index) => cell === other.cells[index]);
}

/** Takes the text from `start` as it stands, up to the first delimiter or line break at or after `from`. */
function addPlainCell(source: CsvText, start: number, scan: RecordScan, from = start): number | undefined {
  const end = endOfCell(source, from);
  if (exceedsCellLimit(source, start, end)) {
    scan.fatal =
      `Line ${scan.lastLine} has a cell of more than ${count(source.limits.cellBytes)} bytes. ` +
      `Shorten it, or raise ${settingOf('cellBytes')}.`;
    return end;
  }
  if (end === source.text.length && !source.isLast) return undefined;
  scan.record.cells.push(source.text.slice(start, end));
  return end;
}

function addQuotedCell(source: CsvText, open: number, escaping: Escaping, scan: RecordScan): number | undefined {
  const cell = scanQuotedCell(source, open, escaping);
  if (!cell) return undefined;
  const { record } = scan;
  if (cell.backslashQuote === 'literal') scan.hasLiteralBackslash = true;

  if (cell.ending === 'closed') {
    if (cell.backslashQuote === 'escape') scan.hasEscape = true;
    if (cell.value.trim() === 'NULL') {
      record.quotedNulls ??= [];
      record.quotedNulls.push(record.cells.length);
    }
    record.cells.push(cell.value);
    scan.lastLine += cell.lineBreaks;
    if (cell.lineBreaks > 0) scan.multiLineCells++;
    return cell.end;
  }
  if (cell.ending === 'stray') {
    // The cell is kept as it was written, quotes and all, so that its author can see what to fix.
    const end = addPlainCell(source, open, scan, cell.end);
    const written = quoted(source.text.slice(open, end));
    record.fault ??= `Cell ${record.cells.length} goes on after its closing quote: ${written}. ${QUOTING_ADVICE}`;
    return end;
  }
  scan.fatal = `The quote that opens cell ${record.cells.length + 1} on line ${scan.lastLine} ${runaway(source, cell, scan)}`;
  return cell.end;
}

function runaway({ limits }: CsvText, cell: QuotedCell, { lastLine }: RecordScan): string {
  if (cell.ending === 'unclosed') return `is never closed. ${QUOTING_ADVICE}`;
  if (cell.ending === 'overlong') {
    return `is not closed within ${count(limits.cellBytes)} bytes, the most a cell can hold. Close it, shorten the cell, or raise ${settingOf('cellBytes')}.`;
  }
  return `takes in every line up to a stray quote on line ${lastLine + cell.lineBreaks}. ${QUOTING_ADVICE}`;
}

function tooManyColumns(line: number, limit: number): string {
  return `Line ${line} has more than ${count(limit)} columns. Check that each row is on its own line, remove some, or raise ${settingOf('columns')}.`;
}

function count(value: number): string {
  return value.toLocaleString('en-US');
}
