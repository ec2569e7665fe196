import type { FileFormat } from './file-format.ts';
import type { FileRecord } from './records.ts';

const LINES_NAMED = 5;

/** Two stray quotes make one legal cell of all the rows between them. Only that cell's shape gives it away. */
export class SwallowedRows {
  readonly #delimiter: string | undefined;
  readonly #lines: number[] = [];
  #previous: FileRecord | undefined;

  constructor(format: FileFormat) {
    this.#delimiter = format.kind === 'csv' ? format.delimiter : undefined;
  }

  add(row: FileRecord): void {
    // A row that the next one follows at once has no line break, so a clean file's cells are never searched.
    if (this.#previous && row.line > this.#previous.line + 1) this.#search(this.#previous);
    this.#previous = row;
  }

  /** The warnings, once the last row has been added. */
  finish(): string[] {
    if (this.#previous) this.#search(this.#previous);
    const [first, ...others] = this.#lines;
    if (first === undefined) return [];
    const more = others.length >= LINES_NAMED ? ' and more' : '';
    const also = others.length > 0 ? ` (also on line ${others.slice(0, LINES_NAMED - 1).join(', ')}${more})` : '';
    return [
      `The row on line ${first} has a quoted cell whose lines look like rows of this file${also}. ` +
        'They were read as text of that cell. If they are rows, close or remove the quote that opens it.',
    ];
  }

  #search({ cells, line, fault }: FileRecord): void {
    const delimiter = this.#delimiter;
    if (!delimiter || fault || cells.length < 2 || this.#lines.length > LINES_NAMED) return;
    if (cells.some((cell, index) => holdsRows(cell, index, cells.length, delimiter))) this.#lines.push(line);
  }
}

function holdsRows(cell: string, index: number, width: number, delimiter: string): boolean {
  if (!cell.includes(delimiter)) return false;
  const lines = cell.split(/[\r\n]+/);
  const widths = lines.map((line) => line.split(delimiter).length);
  const inner = widths.slice(1, -1);
  if (inner.length > 0) return inner.filter((each) => each === width).length * 2 > inner.length;
  // Two half rows are weak evidence, so they must fit exactly and not be punctuated as an address is.
  return widths[0] === width - index && widths[1] === index + 1 && !cell.includes(`${delimiter} `);
}
