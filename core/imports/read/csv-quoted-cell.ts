import { BACKSLASH, CR, type CsvText, endOfSpaces, exceedsCellLimit, isEndOfCell, LF, QUOTE } from './csv-text.ts';

/** What `\"` means: never an escape, one where the cell is malformed without it, or one wherever that works. */
export type Escaping = 'never' | 'whereNeeded' | 'wherePossible';

export interface QuotedCell {
  /**
   * `stray`: text follows the closing quote. `swallowing`: the same, but on a later line, so there
   * is no telling where the record ends.
   */
  ending: 'closed' | 'stray' | 'swallowing' | 'unclosed' | 'overlong';
  value: string;
  /** The index after the closing quote and any spaces, or where the search for it stopped. */
  end: number;
  lineBreaks: number;
  /** Whether the scan passed a `\"`, and if so what it took it for. */
  backslashQuote: 'none' | 'literal' | 'escape';
}

/** Reads the cell whose opening quote is at `open`. */
export function scanQuotedCell(source: CsvText, open: number, escaping: Escaping): QuotedCell | undefined {
  const standard = scan(source, open, false);
  if (!standard || standard.backslashQuote === 'none' || escaping === 'never') return standard;
  if (standard.ending === 'closed' && escaping === 'whereNeeded') return standard;

  const escaped = scan(source, open, true);
  if (!escaped || escaped.ending === 'closed') return escaped;
  if (standard.ending !== 'stray') return standard;
  // Only the reading with escapes can tell whether the cell goes on past this line.
  return scanEndingInBackslash(source, open, escaped) ?? escaped;
}

function scan(source: CsvText, open: number, isEscape: boolean): QuotedCell | undefined {
  const { text } = source;
  const latestClose = open + 1 + source.limits.cellBytes;
  let backslashQuote: QuotedCell['backslashQuote'] = 'none';
  let hasInnerQuotes = false;
  let lineBreaks = 0;
  let at = open + 1;

  for (; at < text.length && at <= latestClose; at++) {
    const code = text.charCodeAt(at);
    if (code > QUOTE) continue;
    if (code === CR || (code === LF && text.charCodeAt(at - 1) !== CR)) lineBreaks++;
    if (code !== QUOTE) continue;

    const followsBackslash = text.charCodeAt(at - 1) === BACKSLASH;
    if (followsBackslash) backslashQuote = isEscape ? 'escape' : 'literal';
    if (!(followsBackslash && isEscape)) {
      if (text.charCodeAt(at + 1) !== QUOTE) break;
      at++;
    }
    hasInnerQuotes = true;
  }

  if (at > latestClose) return { ending: 'overlong', value: '', end: at, lineBreaks, backslashQuote };
  if (at >= text.length) {
    return source.isLast ? { ending: 'unclosed', value: '', end: at, lineBreaks, backslashQuote } : undefined;
  }
  const end = endOfSpaces(source, at + 1);
  if (exceedsCellLimit(source, open + 1, at) || exceedsCellLimit(source, at + 1, end)) {
    return { ending: 'overlong', value: '', end: at, lineBreaks, backslashQuote };
  }
  if (end === text.length && !source.isLast) return undefined;

  const written = text.slice(open + 1, at);
  const value = hasInnerQuotes ? withPlainQuotes(written, isEscape) : written;
  const ending = isEndOfCell(source, end) ? 'closed' : lineBreaks === 0 ? 'stray' : 'swallowing';
  return { ending, value, end, lineBreaks, backslashQuote };
}

/**
 * `"run \"setup\" in C:\dir\"` needs both meanings. Its last quote can close the cell because the
 * escaped ones before it pair up; in `"say \"hi\"` they do not, and the closing quote is missing.
 */
function scanEndingInBackslash(source: CsvText, open: number, escaped: QuotedCell): QuotedCell | undefined {
  const { text } = source;
  let escapes = 0;
  for (let at = open + 1; at < escaped.end && text[at] !== '\n' && text[at] !== '\r'; at++) {
    if (text[at] !== '"' || text[at - 1] !== '\\') continue;
    const end = endOfSpaces(source, at + 1);
    // Text past the end of the first scan may not have arrived yet, so it must not count.
    const endsCell = (end < escaped.end || escaped.ending === 'unclosed') && isEndOfCell(source, end);
    if (endsCell && escapes > 0 && escapes % 2 === 0 && !exceedsCellLimit(source, open + 1, at)) {
      const value = withPlainQuotes(text.slice(open + 1, at), true);
      return { ending: 'closed', value, end, lineBreaks: 0, backslashQuote: 'escape' };
    }
    escapes++;
  }
  return undefined;
}

function withPlainQuotes(written: string, isEscape: boolean): string {
  return isEscape ? written.replace(/["\\]"/g, '"') : written.replaceAll('""', '"');
}
