import { Refusal } from '../../core/errors.ts';
import { type CsvFormat, detectCsvFormat } from '../../core/imports/read/csv-format.ts';
import { readCsvRecords } from '../../core/imports/read/csv-records.ts';
import type { CsvLimits } from '../../core/imports/read/csv-text.ts';
import type { FileRecord, OpenBytes } from '../../core/imports/read/records.ts';

export interface Reading {
  format: CsvFormat;
  records: FileRecord[];
  refusal?: string;
}

interface ReadOptions {
  /** Used in turn, again and again. */
  chunkSizes?: number[];
  format?: Partial<CsvFormat>;
  limits?: Partial<CsvLimits>;
}

export function opener(content: string | Uint8Array, chunkSizes: number[] = []): OpenBytes {
  const bytes = Buffer.from(content);
  return async function* () {
    for (let start = 0, turn = 0; start < bytes.length; turn++) {
      const end = start + (chunkSizes[turn % chunkSizes.length] ?? bytes.length);
      yield bytes.subarray(start, end);
      start = end;
    }
  };
}

/** Detects the format and reads to the end, or to the refusal. Any other error is thrown. */
export async function read(content: string | Uint8Array, options: ReadOptions = {}): Promise<Reading> {
  const open = opener(content, options.chunkSizes);
  const format = { ...(await detectCsvFormat(open, options.limits)), ...options.format };
  const records: FileRecord[] = [];
  try {
    for await (const some of readCsvRecords(open, format, options.limits)) records.push(...some);
    return { format, records };
  } catch (error) {
    if (error instanceof Refusal && error.code === 'bad_file') return { format, records, refusal: error.message };
    throw error;
  }
}

export function cellsOf({ records, refusal }: Reading): string[][] {
  if (refusal !== undefined) throw new Error(`The file was refused: ${refusal}`);
  return records.map(({ cells }) => cells);
}

export function encode(text: string, encoding: string): Buffer {
  if (encoding === 'utf-8') return Buffer.from(text);
  const bytes = Buffer.from(text, 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
