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
  readonly #quotes: Finder;
  readonly #lineFeeds: Finder;
  readonly #returns: Finder;
  #width = 0;

  constructor(source: CsvText) {
    const { text, limits } = source;
    this.#source = source;
    // A UTF-16 unit takes at most three bytes.
    this.#longest = Math.min(Math.floor(limits.cellBytes / 3), limits.recordLength);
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
    const { text, delimiter, limits } = this.#source;
    const cells = splitLine(text.slice(start, end), String.fromCharCode(delimiter), this.#width);
    // Most lines are as wide as the one before.
    this.#width = cells.length;
    return cells.length > limits.columns ? undefined : cells;
  }
}

/** Twice as fast as `String.split`. An array that grows by itself would take room for 17 cells. */
export function splitLine(text: string, delimiter: string, width: number): string[] {
  const cells = new Array<string>(width);
  let [count, at] = [0, 0];
  for (let stop = text.indexOf(delimiter); stop >= 0; stop = text.indexOf(delimiter, at)) {
    cells[count++] = text.slice(at, stop);
    at = stop + 1;
  }
  cells[count++] = text.slice(at);
  if (count < width) cells.length = count;
  return cells;
}
