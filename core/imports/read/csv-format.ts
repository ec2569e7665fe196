import { Refusal } from '../../errors.ts';
import type { CsvLimits } from './csv-text.ts';
import { type CsvSyntax, CsvTokenizer } from './csv-tokenizer.ts';
import { decodeText, NotText } from './decoding.ts';
import type { OpenBytes } from './records.ts';

/** Plain JSON, stored with the import so that every later pass reads the file in the same way. */
export interface CsvFormat extends CsvSyntax {
  kind: 'csv';
  encoding: string;
}

export async function detectEscape(
  open: OpenBytes,
  format: Omit<CsvFormat, 'escape'>,
  limits: CsvLimits,
): Promise<CsvFormat['escape']> {
  const texts = () => decodeText(open, format.encoding);
  const tokenizer = new CsvTokenizer({ ...format, escape: 'backslash' }, limits);
  return (await holdsBackslashQuote(texts())) && (await needsEscape(texts(), tokenizer)) ? 'backslash' : 'double';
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
async function needsEscape(texts: AsyncIterable<string>, tokenizer: CsvTokenizer): Promise<boolean> {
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
