import type { Limits } from '../../limits.ts';
import { findHeader, HEADER_LINES, type HeaderClues, noHeaderOn, titleWarnings } from './header-search.ts';
import { type FileRecord, type FileSource, leadingRecords } from './records.ts';
import { detectWorkbook, readWorkbook, type XlsxFormat } from './xlsx/workbook.ts';

export interface SheetFormat extends XlsxFormat {
  headerLine?: number;
}

/** Undefined for a zip that is no workbook. */
export async function detectSheetFormat(
  source: FileSource,
  sheet: string | undefined,
  clues: HeaderClues,
  limits: Limits,
): Promise<{ format: SheetFormat; warnings: string[] } | undefined> {
  const found = await detectWorkbook(source, { sheet, limits });
  if (!found) return undefined;
  const records = await leadingRecords(readWorkbook(source, found.format, limits), clues.headerRow ?? HEADER_LINES);
  const header = findHeader(records, clues)?.header;
  if (!header && clues.headerRow !== undefined) throw noHeaderOn(clues.headerRow);
  if (!header) return found;
  return {
    format: { ...found.format, headerLine: header.line },
    warnings: [...found.warnings, ...titleWarnings(records, header)],
  };
}

export async function* readSheetRecords(
  source: FileSource,
  format: SheetFormat,
  limits: Limits,
): AsyncIterable<FileRecord[]> {
  for await (const chunk of readWorkbook(source, format, limits)) {
    const records = chunk.filter(({ line }) => line >= (format.headerLine ?? 1));
    if (records.length > 0) yield records;
  }
}
