import type { FileRecord } from './read/records.ts';

/** What is kept of a row so that it can be tried again. */
export interface RowContent extends Omit<FileRecord, 'line'> {
  /** In a file with several kinds of record, the index of this one's part. */
  part?: number;
  /** Set where the row commits with the next, so that no batch may end on it. */
  joinsNext?: boolean;
  /** A sentence on a fixed-width line that ends early. It is a warning once the row goes in. */
  shortLine?: string;
  /** The hashes that stand in for secret cells, by column index. Those cells are blank. */
  hashes?: Record<number, string>;
  /** The indexes of blank cells that only fill a gap in a short row, and so leave their fields untouched. */
  absent?: number[];
  /** A sentence on what an edit dropped from a malformed row. It is a warning once the row goes in. */
  dropped?: string;
}

/** Why a row that waits for another will wait no longer. */
export type Verdict = 'missing' | 'cycle';

export interface SourceRow extends RowContent {
  /** Counts the file's data rows from 1. */
  row: number;
  line: number;
  /** Where the cursor stands once this row is done. */
  position: number;
  verdict?: Verdict | null;
}

/** A copy. Unlike a spread, it has the cells of an `UnsplitRecord` too. */
export function amended(source: SourceRow, changes: Partial<SourceRow>): SourceRow {
  return { ...source, cells: source.cells, ...changes };
}

export function lacksCell({ cells, absent }: RowContent, index: number): boolean {
  return index >= cells.length || absent?.includes(index) === true;
}

const ABSENCE_NOTE = /\[no cell ([\d, ]+)\] \[import \d+\]\s*$/;

/** `failed.csv` must pad a short row to reach `_error`, so `_error` says which cells are padding. */
export function absenceNote(indexes: number[]): string {
  return indexes.length > 0 ? `[no cell ${indexes.map((index) => index + 1).join(', ')}]` : '';
}

/** A row of a `failed.csv`, less the padding that nobody has filled in. */
export function withoutPadding(source: SourceRow, errorColumn: number): SourceRow {
  const numbers = ABSENCE_NOTE.exec(source.cells[errorColumn] ?? '')?.[1]?.split(',');
  if (!numbers || source.absent) return source;
  const absent = numbers.map((number) => Number(number) - 1).filter((index) => source.cells[index]?.trim() === '');
  return amended(source, { absent });
}

/** Exports and `failed.csv` mark text that a spreadsheet would run as a formula. */
const FORMULA = /^'*[=+\-@\t\r]/;

export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguardFormula(text: string): string {
  return text.charCodeAt(0) === 39 && FORMULA.test(text) ? text.slice(1) : text;
}
