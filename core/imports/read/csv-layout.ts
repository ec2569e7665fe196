import { scanRecord } from './csv-record-scan.ts';
import { type CsvLimits, type CsvText, endOfLine, isComment, startOfNextLine } from './csv-text.ts';
import { type FoundHeader, filledCells, findHeader, HEADER_LINES, type HeaderClues } from './header-search.ts';
import type { FileRecord } from './records.ts';

/** The earlier one wins where nothing else decides, so a file of one column is a comma file. */
const DELIMITERS = [',', ';', '\t', '|'];

/** Excel's first line, which a spreadsheet may have quoted or padded on saving it again. */
const SEP_LINE = /^"?sep=([^"\r\n])"?[,;\t| ]*(?:[\r\n]|$)/i;

export interface LayoutClues extends HeaderClues {
  delimiter?: string;
}

/** The start of a file as one delimiter splits it. */
export interface CsvLayout extends Partial<FoundHeader> {
  delimiter: string;
  records: FileRecord[];
}

/** Enough lines to hold the header and the rows whose widths are compared with it. */
export function linesToSample({ headerRow }: HeaderClues): number {
  return (headerRow ?? HEADER_LINES) + HEADER_LINES;
}

/** The first line that can be a record. */
export function firstLineOf(head: string): number {
  return SEP_LINE.test(head) ? 2 : 1;
}

export function findLayout(head: string, clues: LayoutClues, limits: CsvLimits): CsvLayout {
  const given = clues.delimiter ?? SEP_LINE.exec(head)?.[1];
  const layouts = (given === undefined ? DELIMITERS : [given]).map((delimiter): CsvLayout => {
    const source = { text: head, isLast: true, delimiter: delimiter.charCodeAt(0), limits };
    const records = looseRecords(source, clues).filter(({ line }) => line >= firstLineOf(head));
    return { delimiter, records, ...findHeader(records, clues) };
  });
  return layouts.reduce((best, layout) => (isBetter(layout, best) ? layout : best));
}

/** A title need not be CSV, so a line that cannot be read spoils only itself. */
function looseRecords(source: CsvText, clues: HeaderClues): FileRecord[] {
  const records: FileRecord[] = [];
  for (let at = 0, line = 1; at < source.text.length && line <= linesToSample(clues); line++) {
    const scan = isComment(source, at) ? undefined : scanRecord(source, at, line, 'whereNeeded');
    const lineEnd = endOfLine(source, at);
    if (scan?.fatal) {
      const { cells } = scan.record;
      records.push({ line, cells: cells.length > 0 ? cells : [source.text.slice(at, lineEnd)], fault: scan.fatal });
    } else if (scan && filledCells(scan.record).length > 0) {
      records.push(scan.record);
    }
    if (scan && !scan.fatal && line >= (clues.headerRow ?? 0)) [at, line] = [scan.end, scan.lastLine];
    else at = startOfNextLine(source, lineEnd) ?? source.text.length;
  }
  return records;
}

function isBetter(one: CsvLayout, other: CsvLayout): boolean {
  const theirs = merits(other);
  const differences = merits(one).map((merit, index) => merit - (theirs[index] ?? 0));
  return (differences.find((difference) => difference !== 0) ?? 0) > 0;
}

/** In order of weight: matches, the share of rows as wide as the header, and what the header's other cells suggest. */
function merits({ header, matches = 0, records }: CsvLayout): number[] {
  if (!header) return [-1, 0, 0];
  const rows = records.filter(({ line }) => line > header.line);
  const width = filledCells(header).length;
  const fitting = width > 1 ? rows.filter(({ cells }) => cells.length === header.cells.length) : [];
  return [matches, fitting.length / Math.max(rows.length, 1), matches > 0 ? -width : width];
}
