import type { ImportOptions } from '../options.ts';
import { type CsvFormat, detectEscape } from './csv-format.ts';
import { findLayout, firstLineOf, type LayoutClues, linesToSample } from './csv-layout.ts';
import { type CsvLimits, countLineBreaks } from './csv-text.ts';
import { decodeText, NotText } from './decoding.ts';
import { detectEncoding } from './detect-encoding.ts';
import type { FixedFormat } from './fixed-records.ts';
import { type HeaderClues, noHeaderOn, titleWarnings } from './header-search.ts';
import type { OpenBytes } from './records.ts';

const DATA_LOADER_CSV = /^\s*"?AASHTOWareProjectDataLoader"?[^\S\r\n]*,[^\S\r\n]*"?csv\b/i;
const DATA_LOADER_FIXED = /^\s*AASHTOWareProjectDataLoader[^\S\r\n]*(?:[\r\n]|$)/i;

const LONGEST_HEAD = 2 * 1024 ** 2;

/** Faults further down the file are left to its reader, which finds all of them and not just some. */
export async function detectTextFormat(
  open: OpenBytes,
  options: ImportOptions,
  countMatches: HeaderClues['countMatches'],
  limits: CsvLimits,
): Promise<{ format: CsvFormat | FixedFormat; warnings: string[] }> {
  const clues: LayoutClues = { countMatches, headerRow: options.headerRow, delimiter: options.delimiter };
  const headIn = (encoding: string) => readHead(open, encoding, linesToSample(clues));
  const headerMatches = async (encoding: string) =>
    findLayout((await headIn(encoding)).head, clues, limits).matches ?? 0;
  const { encoding, warnings, lacksBackslashQuote } = await detectEncoding(open, options.encoding, headerMatches);
  const { head, isCutShort } = await headIn(encoding);

  if (DATA_LOADER_FIXED.test(head)) return { format: { kind: 'fixed', encoding }, warnings };
  if (DATA_LOADER_CSV.test(head)) {
    return { format: { kind: 'csv', encoding, delimiter: ',', escape: options.escape ?? 'double' }, warnings };
  }
  const { delimiter, records, header } = findLayout(head, clues, limits);
  if (!header && options.headerRow !== undefined && !isCutShort) throw noHeaderOn(options.headerRow);
  const format = { kind: 'csv', encoding, delimiter, headerLine: header?.line ?? firstLineOf(head) } as const;
  return {
    format: {
      ...format,
      escape: options.escape ?? (lacksBackslashQuote ? 'double' : await detectEscape(open, format, limits)),
    },
    warnings: [...warnings, ...(header ? titleWarnings(records, header) : [])],
  };
}

/** The first `lines` whole lines, or the text before bytes that are no text. */
async function readHead(open: OpenBytes, encoding: string, lines: number) {
  let head = '';
  let seen = 0;
  try {
    for await (const text of decodeText(open, encoding)) {
      // A CRLF that two pieces share is one line break.
      seen += countLineBreaks(text) - Number(head.endsWith('\r') && text.startsWith('\n'));
      head += text;
      if (seen > lines || head.length > LONGEST_HEAD) break;
    }
  } catch (error) {
    if (!(error instanceof NotText)) throw error;
    return { head, isCutShort: true };
  }
  return { head: head.slice(0, LONGEST_HEAD), isCutShort: false };
}
