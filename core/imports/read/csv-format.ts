import { Refusal } from '../../errors.ts';
import { type CsvLimits, DEFAULT_LIMITS } from './csv-text.ts';
import { type CsvSyntax, CsvTokenizer } from './csv-tokenizer.ts';
import { decodeText, markedEncoding, NotText } from './decoding.ts';
import type { OpenBytes } from './records.ts';

/** Plain JSON, stored with the import so that every later pass reads the file in the same way. */
export interface CsvFormat extends CsvSyntax {
  encoding: string;
}

/** Faults of the file are left to `readCsvRecords`, which finds all of them and not just some. */
export async function detectCsvFormat(open: OpenBytes, limits: Partial<CsvLimits> = {}): Promise<CsvFormat> {
  const encoding = (await markedEncoding(open)) ?? 'utf-8';
  const delimiter = ',';
  const usesBackslash =
    (await holdsBackslashQuote(decodeText(open, encoding))) &&
    (await needsEscape(decodeText(open, encoding), delimiter, { ...DEFAULT_LIMITS, ...limits }));
  return { encoding, delimiter, escape: usesBackslash ? 'backslash' : 'double' };
}

async function holdsBackslashQuote(texts: AsyncIterable<string>): Promise<boolean> {
  let followsBackslash = false;
  try {
    for await (const text of texts) {
      if (text.includes('\\"') || (followsBackslash && text.startsWith('"'))) return true;
      followsBackslash = text.endsWith('\\');
    }
  } catch (error) {
    if (!(error instanceof NotText)) throw error;
  }
  return false;
}

/** The tokenizer takes `\"` for an escape only where it has to, so the first time it does is the answer. */
async function needsEscape(texts: AsyncIterable<string>, delimiter: string, limits: CsvLimits): Promise<boolean> {
  const tokenizer = new CsvTokenizer({ delimiter, escape: 'backslash' }, limits);
  try {
    for await (const _records of tokenizer.read(texts)) {
      if (tokenizer.hasUsedEscape) return true;
    }
    return false;
  } catch (error) {
    // Read with the same syntax, the file is refused for this same fault and not for an escape before it.
    if (error instanceof Refusal && error.code === 'bad_file') return true;
    throw error;
  }
}
