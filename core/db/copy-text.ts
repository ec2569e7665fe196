// COPY's text format, spelt straight into bytes: joining strings would leave dozens of them behind for each row.

const SPECIAL = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const [TAB, LINE_FEED, ZERO, BACKSLASH] = [9, 10, 48, 92];

/** Small enough that PostgreSQL writes one piece while the next is sent. */
const PIECE = 60 * 1024;
/** A piece ends after a row, and most rows fit in this. */
const SPARE = 4 * 1024;

export type CopyRow = Record<string, unknown>;

class Piece {
  #bytes: Buffer;
  length = 0;

  constructor(size: number) {
    this.#bytes = Buffer.allocUnsafe(size);
  }

  /** Adds the value and a tab. */
  add(value: unknown): void {
    if (typeof value === 'number' && value >= 0 && (value | 0) === value) this.#addDigits(value);
    else if (value === null || value === undefined) this.addSpelt(NULL);
    else this.#addText(typeof value === 'string' ? value : String(value));
  }

  addSpelt(spelt: Uint8Array): void {
    this.#roomFor(spelt.length).set(spelt, this.length);
    this.length += spelt.length;
  }

  endRow(): void {
    this.#bytes[this.length - 1] = LINE_FEED;
  }

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }

  #roomFor(count: number): Buffer {
    if (this.length + count > this.#bytes.length)
      this.#bytes = Buffer.concat([this.#bytes], this.length + count + PIECE);
    return this.#bytes;
  }

  #addDigits(whole: number): void {
    const bytes = this.#roomFor(11);
    let at = this.length + 1;
    for (let rest = whole; rest >= 10; rest = (rest / 10) | 0) at++;
    bytes[at] = TAB;
    const start = this.length;
    this.length = at + 1;
    for (let rest = whole; at > start; rest = (rest / 10) | 0) bytes[--at] = ZERO + (rest % 10);
  }

  #addText(text: string): void {
    const { length } = text;
    // An escape takes two bytes, and a UTF-16 unit at most three.
    const bytes = this.#roomFor(3 * length + 1);
    let at = this.length;
    for (let index = 0; index < length; index++) {
      // V8 has many kinds of string. Once it has met five here, `text.charCodeAt` is looked up for each character.
      const code = String.prototype.charCodeAt.call(text, index);
      if (code < 32 || code > 127 || code === BACKSLASH) {
        at = this.length + bytes.write(text.replace(SPECIAL, escaped), this.length);
        break;
      }
      bytes[at++] = code;
    }
    bytes[at] = TAB;
    this.length = at + 1;
  }
}

const NULL = Buffer.from('\\N\t');

function escaped(character: string): string {
  return ESCAPES[character] ?? character;
}

/** The data of a COPY, and the order of its columns. Those that have one value in all rows are spelt only once. */
export function copyText(names: readonly string[], rows: readonly CopyRow[]) {
  const [first = {}] = rows;
  const { varying = [], same = [] } = Object.groupBy(names, (name) =>
    rows.every((row) => row[name] === first[name]) ? 'same' : 'varying',
  );
  const shared = new Piece(256);
  for (const name of same) shared.add(first[name]);
  return { columns: [...varying, ...same], pieces: pieces(varying, shared.bytes, rows) };
}

function* pieces(names: string[], shared: Buffer, rows: readonly CopyRow[]): Generator<Buffer> {
  for (let next = 0; next < rows.length; ) {
    const piece = new Piece(PIECE + SPARE);
    next = fill(piece, names, shared, rows, next);
    yield piece.bytes;
  }
}

/** Returns the index of the first row that it had no room for. */
function fill(piece: Piece, names: string[], shared: Buffer, rows: readonly CopyRow[], from: number): number {
  let next = from;
  while (next < rows.length && piece.length < PIECE) {
    const row = rows[next++] as CopyRow;
    for (const name of names) piece.add(row[name]);
    piece.addSpelt(shared);
    piece.endRow();
  }
  return next;
}
