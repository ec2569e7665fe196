import { badFile } from '../../errors.ts';
import { settingOf } from '../../limits.ts';
import { isVisibleAscii } from '../../values/characters.ts';
import { PlainLines } from './csv-plain-lines.ts';
import { scanRecord, scanRecordWithEscapes } from './csv-record-scan.ts';
import {
  type CsvLimits,
  type CsvText,
  countLineBreaks,
  endOfLine,
  exceedsCellLimit,
  isComment,
  startOfNextLine,
} from './csv-text.ts';
import { NotText } from './decoding.ts';
import { type FileRecord, newRecord } from './records.ts';
import { UnsplitRecord } from './unsplit-record.ts';

export interface CsvSyntax {
  delimiter: string;
  /** `double` is RFC 4180. `backslash` adds `\"`, in the cells that are malformed without it. */
  escape: 'double' | 'backslash';
  /** The lines above this one are passed over unread. */
  headerLine?: number;
  /** For a file whose lines are known to have no more cells than the limit. See `UnsplitRecord`. */
  splitsLate?: boolean;
}

/** One pass from text to records. It holds on to nothing but the record that is not finished yet. */
export class CsvTokenizer {
  readonly #syntax: CsvSyntax;
  readonly #limits: CsvLimits;
  #pending: string[] = [];
  #pendingLength = 0;
  /** An unfinished record is scanned again from its start. Waiting until its text has doubled keeps that linear. */
  #scanAtLength = 0;
  #line = 1;
  #headerColumns: number | undefined;
  #hasUsedEscape = false;

  constructor(syntax: CsvSyntax, limits: CsvLimits) {
    if (syntax.delimiter.length !== 1 || '"\r\n'.includes(syntax.delimiter)) {
      throw badFile(
        `${JSON.stringify(syntax.delimiter)} cannot be the delimiter. Use one character that is not a quote or a line break.`,
      );
    }
    this.#syntax = syntax;
    this.#limits = limits;
  }

  /** Whether any record so far needed `\"` to be an escape. */
  get hasUsedEscape(): boolean {
    return this.#hasUsedEscape;
  }

  /** Yields no empty array. The records before a fault of the file come out before it is thrown. */
  async *read(texts: AsyncIterable<string>): AsyncGenerator<FileRecord[]> {
    try {
      for await (const text of texts) {
        this.#pending.push(text);
        this.#pendingLength += text.length;
        if (this.#pendingLength >= this.#scanAtLength) yield* this.#scanPending(false);
      }
    } catch (error) {
      if (!(error instanceof NotText)) throw error;
      yield* this.#scanPending(false);
      throw badFile(`Line ${this.#line + countLineBreaks(this.#pending.join(''))} ${error.message}`);
    }
    yield* this.#scanPending(true);
  }

  *#scanPending(isLast: boolean): Generator<FileRecord[]> {
    const text = this.#pending.join('');
    const source = { text, isLast, delimiter: this.#syntax.delimiter.charCodeAt(0), limits: this.#limits };
    const records: FileRecord[] = [];
    const stop = this.#scanLines(source, records);
    if (records.length > 0) yield records;
    if (typeof stop === 'string') throw badFile(stop);

    this.#pending = [text.slice(stop)];
    this.#pendingLength = text.length - stop;
    this.#scanAtLength = 2 * this.#pendingLength;
  }

  /** Adds the finished records. Gives the index where the unfinished one starts, or a fault of the file. */
  #scanLines(source: CsvText, records: FileRecord[]): number | string {
    const plain = new PlainLines(source);
    let at = 0;
    while (at < source.text.length) {
      const isPassed = this.#line < (this.#syntax.headerLine ?? 1) || isComment(source, at);
      const next = isPassed
        ? this.#passLine(source, at)
        : (this.#addPlainLine(source, plain, at, records) ?? this.#addRecord(source, at, records));
      if (typeof next !== 'number') return next ?? at;
      at = next;
    }
    return at;
  }

  #passLine(source: CsvText, start: number): number | string | undefined {
    const end = endOfLine(source, start);
    if (exceedsCellLimit(source, start, end)) {
      return `The title or comment on line ${this.#line} is longer than a cell may be. Shorten it, or raise ${settingOf('cellBytes')}.`;
    }
    const next = startOfNextLine(source, end);
    if (next !== undefined) this.#line++;
    return next;
  }

  #addPlainLine(source: CsvText, plain: PlainLines, start: number, records: FileRecord[]): number | undefined {
    const end = plain.endOfLine(start);
    const next = startOfNextLine(source, end);
    if (next === undefined || !plain.isPlain(start, end)) return undefined;
    if (this.#syntax.splitsLate && this.#headerColumns !== undefined && startsWithContent(source, start)) {
      records.push(
        new UnsplitRecord(this.#line++, source.text.slice(start, end), this.#syntax.delimiter, this.#headerColumns),
      );
      return next;
    }
    const cells = plain.cellsOf(start, end);
    if (!cells) return undefined;
    this.#keep(newRecord(this.#line++, cells), records);
    return next;
  }

  #addRecord(source: CsvText, start: number, records: FileRecord[]): number | string | undefined {
    const scan =
      this.#syntax.escape === 'backslash'
        ? scanRecordWithEscapes(source, start, this.#line, this.#headerColumns)
        : scanRecord(source, start, this.#line, 'never');
    if (!scan || scan.fatal !== undefined) return scan?.fatal;

    this.#keep(scan.record, records);
    this.#hasUsedEscape ||= scan.hasEscape;
    this.#line = scan.lastLine + 1;
    return scan.end;
  }

  #keep(record: FileRecord, records: FileRecord[]): void {
    if (record.cells.every(isBlank)) return;
    records.push(record);
    this.#headerColumns ??= record.cells.length;
  }
}

function isBlank(cell: string): boolean {
  return !isVisibleAscii(cell.charCodeAt(0)) && cell.trim() === '';
}

function startsWithContent({ text, delimiter }: CsvText, start: number): boolean {
  const code = text.charCodeAt(start);
  return isVisibleAscii(code) && code !== delimiter;
}
