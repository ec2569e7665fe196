import { Refusal } from '../../core/errors.ts';
import { type CsvFormat, detectEscape } from '../../core/imports/read/csv-format.ts';
import { readCsvRecords } from '../../core/imports/read/csv-records.ts';
import { type CsvLimits, csvLimits } from '../../core/imports/read/csv-text.ts';
import { markedEncoding } from '../../core/imports/read/detect-encoding.ts';
import type { FileRecord, OpenBytes } from '../../core/imports/read/records.ts';
import { limitsFrom } from '../../core/limits.ts';

export const LIMITS = csvLimits(limitsFrom({}));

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

/** Reads a comma file from its first line to the end, or to the refusal. Any other error is thrown. */
export async function read(content: string | Uint8Array, options: ReadOptions = {}): Promise<Reading> {
  const open = opener(content, options.chunkSizes);
  const limits = { ...LIMITS, ...options.limits };
  const plain = { kind: 'csv', encoding: markedEncoding(Buffer.from(content)) ?? 'utf-8', delimiter: ',' } as const;
  const format = { ...plain, escape: await detectEscape(open, plain, limits), ...options.format };
  const records: FileRecord[] = [];
  try {
    for await (const some of readCsvRecords(open, format, limits)) records.push(...some);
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
