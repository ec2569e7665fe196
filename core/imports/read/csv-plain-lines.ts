import type { CsvText } from './csv-text.ts';

/** Finds one character from places that never move back, so that no stretch of the text is searched twice. */
class Finder {
  readonly #text: string;
  readonly #character: string;
  #found = -1;

  constructor(text: string, character: string) {
    this.#text = text;
    this.#character = character;
  }

  /** The length of the text if there is no other. */
  next(from: number): number {
    if (this.#found < from) {
      const index = this.#text.indexOf(this.#character, from);
      this.#found = index < 0 ? this.#text.length : index;
    }
    return this.#found;
  }
}

/** Splits the lines that need none of the care of `scanRecord`, which are most. Ask for lines in their order. */
export class PlainLines {
  readonly #source: CsvText;
  readonly #longest: number;
  readonly #delimiters: Finder;
  readonly #quotes: Finder;
  readonly #lineFeeds: Finder;
  readonly #returns: Finder;
  #width = 0;

  constructor(source: CsvText) {
    const { text, delimiter, limits } = source;
    this.#source = source;
    // A UTF-16 unit takes at most three bytes.
    this.#longest = Math.min(Math.floor(limits.cellBytes / 3), limits.recordLength);
    this.#delimiters = new Finder(text, String.fromCharCode(delimiter));
    this.#quotes = new Finder(text, '"');
    this.#lineFeeds = new Finder(text, '\n');
    this.#returns = new Finder(text, '\r');
  }

  /** The index of the next line break, or the length of the text. */
  endOfLine(start: number): number {
    return Math.min(this.#lineFeeds.next(start), this.#returns.next(start));
  }

  /** False for a line that has a quote or may be too long. */
  isPlain(start: number, end: number): boolean {
    return end - start <= this.#longest && this.#quotes.next(start) >= end;
  }

  /** Undefined for a line with too many cells. */
  cellsOf(start: number, end: number): string[] | undefined {
    const { text, limits } = this.#source;
    // An array that grows by itself takes room for 17 cells. Most lines are as wide as the one before.
    const cells = new Array<string>(this.#width);
    let count = 0;
    for (let at = start; at <= end; ) {
      const stop = Math.min(this.#delimiters.next(at), end);
      cells[count++] = text.slice(at, stop);
      at = stop + 1;
    }
    if (count < this.#width) cells.length = count;
    this.#width = count;
    return count > limits.columns ? undefined : cells;
  }
}
