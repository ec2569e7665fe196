import type { CsvFormat } from './csv-format.ts';
import type { CsvLimits } from './csv-text.ts';
import { CsvTokenizer } from './csv-tokenizer.ts';
import { decodeText } from './decoding.ts';
import type { FileRecord, OpenBytes } from './records.ts';

/**
 * The file's records in arrays, because awaiting each one would cost more than reading it. The header
 * is just the first record; titles, comments and blank rows are left out. Throws `badFile` with the line.
 *
 * A cell can share memory with the text around it. Copy the ones that are kept for a whole import.
 */
export async function* readCsvRecords(
  open: OpenBytes,
  format: CsvFormat,
  limits: CsvLimits,
): AsyncIterable<FileRecord[]> {
  const tokenizer = new CsvTokenizer(format, limits);
  yield* tokenizer.read(decodeText(open, format.encoding));
}
