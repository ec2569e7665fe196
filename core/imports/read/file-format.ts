import type { Limits } from '../../limits.ts';
import type { ImportOptions } from '../options.ts';
import type { CsvFormat } from './csv-format.ts';
import { readCsvRecords } from './csv-records.ts';
import { csvLimits } from './csv-text.ts';
import { isGzip, isZip, refuseUnlessText } from './file-kinds.ts';
import { type FixedFormat, readFixedRecords } from './fixed-records.ts';
import { gunzipped } from './gzip.ts';
import type { HeaderClues } from './header-search.ts';
import type { FileRecord, FileSource } from './records.ts';
import { detectSheetFormat, readSheetRecords, type SheetFormat } from './sheet-format.ts';
import { faultingStrayRows } from './stray-rows.ts';
import { detectTextFormat } from './text-format.ts';

export { leadingRecords } from './records.ts';

/** Plain JSON, stored with the import so that every later pass reads the file in the same way. */
export type FileFormat = ((CsvFormat | FixedFormat) & { gzip?: boolean }) | SheetFormat;

export interface Detecting extends Pick<HeaderClues, 'countMatches'> {
  options: ImportOptions;
  limits: Limits;
}

export async function detectFormat(
  source: FileSource,
  { options, limits, countMatches }: Detecting,
): Promise<{ format: FileFormat; warnings: string[] }> {
  if (await isZip(source.open)) {
    const found = await detectSheetFormat(
      source,
      options.sheet,
      { countMatches, headerRow: options.headerRow },
      limits,
    );
    if (found) return found;
  }
  const gzip = await isGzip(source.open);
  const open = gzip ? gunzipped(source.open, limits) : source.open;
  await refuseUnlessText(open, gzip ? 'The file in this gzip' : 'The file');
  const { format, warnings } = await detectTextFormat(open, options, countMatches, csvLimits(limits));
  return { format: gzip ? { ...format, gzip } : format, warnings };
}

/** The file's records, from its header on. */
export function readRecords(source: FileSource, format: FileFormat, limits: Limits): AsyncIterable<FileRecord[]> {
  if (format.kind === 'xlsx') return readSheetRecords(source, format, limits);
  const open = format.gzip ? gunzipped(source.open, limits) : source.open;
  if (format.kind === 'fixed') return readFixedRecords(open, format, csvLimits(limits));
  const records = readCsvRecords(open, format, csvLimits(limits));
  // A Data Loader file has no single header, and judges each of its lines itself.
  return format.headerLine === undefined ? records : faultingStrayRows(records);
}

/** The same for a file that has been read through once, with each plain line of a table left unsplit. */
export function readRecordsAgain(source: FileSource, format: FileFormat, limits: Limits): AsyncIterable<FileRecord[]> {
  const isTable = format.kind === 'csv' && format.headerLine !== undefined;
  return readRecords(source, isTable ? { ...format, splitsLate: true } : format, limits);
}
