/** Ids as runs: first, count, first, count, … A million new records take two numbers a batch. */
export type IdRanges = number[];

export function toRanges(ids: readonly number[]): IdRanges {
  const ranges: IdRanges = [];
  let next = Number.NaN;
  for (const id of ids) {
    if (id === next) ranges[ranges.length - 1] = (ranges.at(-1) ?? 0) + 1;
    else ranges.push(id, 1);
    next = id + 1;
  }
  return ranges;
}

export function* idsIn(ranges: IdRanges): Generator<number> {
  for (let index = 0; index < ranges.length; index += 2) {
    const [first = 0, count = 0] = [ranges[index], ranges[index + 1]];
    for (let id = first; id < first + count; id++) yield id;
  }
}

const PAGE_BITS = 4096;

/** A set of ids at a bit each. */
export class IdSet {
  readonly #pages = new Map<number, Uint8Array>();

  has(id: number): boolean {
    const byte = this.#pages.get(Math.floor(id / PAGE_BITS))?.[(id % PAGE_BITS) >> 3] ?? 0;
    return (byte & (1 << (id % 8))) !== 0;
  }

  addRanges(ranges: IdRanges): void {
    for (const id of idsIn(ranges)) {
      const number = Math.floor(id / PAGE_BITS);
      const page = this.#pages.get(number) ?? new Uint8Array(PAGE_BITS / 8);
      this.#pages.set(number, page);
      const index = (id % PAGE_BITS) >> 3;
      page[index] = (page[index] ?? 0) | (1 << (id % 8));
    }
  }
}
