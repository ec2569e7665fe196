import type { Limits } from '../../limits.ts';
import type { ImportOptions } from '../options.ts';
import { type CsvFormat, detectCsvFormat } from './csv-format.ts';
import { readCsvRecords } from './csv-records.ts';
import type { FileRecord, FileSource } from './records.ts';

/** Plain JSON, stored with the import so that every later pass reads the file in the same way. */
export type FileFormat = CsvFormat;

export interface Detecting {
  options: ImportOptions;
  limits: Limits;
  /** How many of a line's cells name a column, which tells the header from title lines. */
  countMatches(cells: string[]): number;
}

export async function detectFormat(
  source: FileSource,
  _detecting: Detecting,
): Promise<{ format: FileFormat; warnings: string[] }> {
  return { format: await detectCsvFormat(source.open), warnings: [] };
}

/** The file's records, from its header on. */
export function readRecords(source: FileSource, format: FileFormat, _limits: Limits): AsyncIterable<FileRecord[]> {
  return readCsvRecords(source.open, format);
}

export async function leadingRecords(records: AsyncIterable<FileRecord[]>, count: number): Promise<FileRecord[]> {
  const leading: FileRecord[] = [];
  for await (const chunk of records) if (leading.push(...chunk.slice(0, count - leading.length)) === count) break;
  return leading;
}
