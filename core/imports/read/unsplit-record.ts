import { splitLine } from './csv-plain-lines.ts';
import type { FileRecord } from './records.ts';

/**
 * A line without quotes, which is split when its cells are asked for. Rows wait long for their batch and for its commit,
 * and the garbage collector would copy and trace each cell of each. A spread of one lacks `cells`.
 */
export class UnsplitRecord implements FileRecord {
  readonly line: number;
  /** It starts with a visible character of its first cell. */
  readonly text: string;
  fault: string | undefined;
  readonly #delimiter: string;
  readonly #width: number;
  #cells: string[] | undefined;

  /** `width` is how many cells it is likely to have. */
  constructor(line: number, text: string, delimiter: string, width: number) {
    this.line = line;
    this.text = text;
    this.#delimiter = delimiter;
    this.#width = width;
  }

  get cells(): string[] {
    this.#cells ??= splitLine(this.text, this.#delimiter, this.#width);
    return this.#cells;
  }

  /** Lets go of the cells until they are asked for again. */
  fold(): void {
    this.#cells = undefined;
  }
}
