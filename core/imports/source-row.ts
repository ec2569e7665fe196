import type { FileRecord } from './read/records.ts';

/** What is kept of a row so that it can be tried again. */
export interface RowContent extends Omit<FileRecord, 'line'> {
  /** The hashes that stand in for secret cells, by column index. Those cells are blank. */
  hashes?: Record<number, string>;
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

/** Exports and `failed.csv` mark text that a spreadsheet would run as a formula. */
const FORMULA = /^'*[=+\-@\t\r]/;

export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguardFormula(text: string): string {
  return text.charCodeAt(0) === 39 && FORMULA.test(text) ? text.slice(1) : text;
}
