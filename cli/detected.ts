import type { Conventions } from '../core/imports/conventions.ts';
import type { FileFormat } from '../core/imports/read/file-format.ts';
import type { DecimalMark } from '../core/values/numerals.ts';

/** What was detected about a file, for people. Null stands for "does not apply" or "nothing shows it". */
export interface Detected {
  format: FileFormat['kind'];
  gzip: boolean;
  encoding: string | null;
  delimiter: string | null;
  escape: string | null;
  headerRow: number | null;
  sheet: string | null;
  sheets: string[] | null;
  decimalSeparator: DecimalMark | null;
  /** Patterns by `Model.field`. */
  dateFormats: Record<string, string>;
  timeZone: string | null;
}

/** The conventions are absent where the header is not understood yet. */
export function detectedIn({ format, conventions }: { format: FileFormat; conventions?: Conventions }): Detected {
  const csv = format.kind === 'csv' ? format : undefined;
  const workbook = format.kind === 'xlsx' ? format : undefined;
  const patterns = Object.entries(conventions?.dayOrders ?? {}).map(([key, { dayFirst, monthFirstWith }]) => [
    key,
    dayFirst ? 'dd/MM/yyyy' : ['MM', 'dd', 'yyyy'].join(monthFirstWith ?? '/'),
  ]);
  return {
    format: format.kind,
    gzip: format.kind !== 'xlsx' && format.gzip === true,
    encoding: format.kind === 'xlsx' ? null : format.encoding,
    delimiter: csv?.delimiter ?? null,
    escape: csv?.escape ?? null,
    headerRow: (csv ?? workbook)?.headerLine ?? null,
    sheet: workbook?.sheet ?? null,
    sheets: workbook?.sheets ?? null,
    decimalSeparator: conventions?.decimalSeparator ?? null,
    dateFormats: Object.fromEntries(patterns),
    timeZone: conventions?.timeZone ?? null,
  };
}
