import type { Verdict } from '../source-row.ts';

/** Rows that wait, numbered from 0 in file order, and what links them. Values and keys are numbered from 0 too. */
export interface WaitingGraph {
  rows: number;
  values: number;
  /** Pairs of row and value: the row needs a record with that value, which none has yet. */
  needs: Pairs;
  /** Pairs of row and value: the row would give a record that value. */
  provides: Pairs;
  /** For each row, the next row with the same key, or -1. */
  nextWithKey: Int32Array;
}

/** A growing list of number pairs that can be walked from either side, in a few bytes for each. */
export class Pairs {
  #numbers = new Int32Array(1024);
  #length = 0;

  add(row: number, value: number): void {
    if (this.#length === this.#numbers.length) {
      const larger = new Int32Array(this.#length * 2);
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    this.#numbers[this.#length++] = row;
    this.#numbers[this.#length++] = value;
  }

  /** A function from each of `size` rows (or values) to its partners, in the order they were added. */
  by(side: 'row' | 'value', size: number): (from: number) => Int32Array {
    const numbers = this.#numbers;
    const own = side === 'row' ? 0 : 1;
    const starts = new Int32Array(size + 1);
    for (let at = own; at < this.#length; at += 2) bump(starts, read(numbers, at), 1);
    for (let from = 1; from <= size; from++) bump(starts, from, read(starts, from - 1));
    const partners = new Int32Array(this.#length / 2);
    for (let at = this.#length - 2; at >= 0; at -= 2)
      partners[bump(starts, read(numbers, at + own), -1)] = read(numbers, at + 1 - own);
    return (from) => partners.subarray(starts[from], starts[from + 1]);
  }
}

function read(numbers: Int32Array, index: number): number {
  return numbers[index] ?? 0;
}

function bump(numbers: Int32Array, index: number, by: number): number {
  numbers[index] = read(numbers, index) + by;
  return read(numbers, index);
}

export interface WaitingOrder {
  /** The rows, each after those that it waits for. */
  order: Int32Array;
  /** For a row that cannot get what it needs, why not. */
  verdictOf(row: number): Verdict | null;
}

const VERDICTS = [null, 'missing', 'cycle'] as const;
const [NONE, MISSING, CYCLE] = [0, 1, 2];

/**
 * A topological sort in linear time. A row is placed when the row before it with its key is placed, and
 * either a provider of each value it needs is placed or one of those values has no provider left.
 */
export function orderWaiting({ rows, values, needs, provides, nextWithKey }: WaitingGraph): WaitingOrder {
  const [needsOf, neededBy] = [needs.by('row', rows), needs.by('value', values)];
  const [providesOf, providedBy] = [provides.by('row', rows), provides.by('value', values)];
  const unmet = Int32Array.from({ length: rows }, (_, row) => needsOf(row).length);
  const providers = Int32Array.from({ length: values }, (_, value) => providedBy(value).length);
  const [met, placed, verdicts] = [new Uint8Array(values), new Uint8Array(rows), new Uint8Array(rows)];
  const ahead = new Int32Array(rows).fill(-1);
  for (const [row, next] of nextWithKey.entries()) if (next >= 0) ahead[next] = row;
  const order = new Int32Array(rows);
  let [length, followed] = [0, 0];

  const isBehind = (row: number) => read(ahead, row) >= 0 && !placed[read(ahead, row)];
  const place = (first: number) => {
    for (
      let row = first;
      row >= 0 && !placed[row] && !isBehind(row) && (unmet[row] === 0 || verdicts[row]);
      row = read(nextWithKey, row)
    ) {
      placed[row] = 1;
      order[length++] = row;
    }
  };
  const giveUp = (value: number, verdict: number) => {
    for (const row of neededBy(value)) if (!placed[row]) verdicts[row] ||= verdict;
    for (const row of neededBy(value)) place(row);
  };
  const follow = () => {
    while (followed < length) {
      const row = read(order, followed++);
      for (const value of providesOf(row)) {
        if (met[value]) continue;
        if (verdicts[row] === NONE) {
          met[value] = 1;
          for (const waiter of neededBy(value)) if (bump(unmet, waiter, -1) === 0) place(waiter);
        } else if (bump(providers, value, -1) === 0) giveUp(value, verdicts[row] ?? MISSING);
      }
    }
  };

  for (let row = 0; row < rows; row++) place(row);
  follow();
  for (let value = 0; value < values; value++) if (providedBy(value).length === 0) giveUp(value, MISSING);
  follow();
  // What is left waits, directly or not, for a cycle. Going from a row to what it waits for must come round to one.
  const visited = new Uint8Array(rows);
  const blockerOf = (row: number) =>
    isBehind(row)
      ? read(ahead, row)
      : (providedBy(needsOf(row).find((value) => !met[value]) ?? 0).find((other) => !placed[other]) ?? row);
  for (let start = 0; start < rows; start++) {
    const path = [start];
    while (!placed[start]) {
      const row = path.at(-1) ?? start;
      if (placed[row]) path.pop();
      else if (!visited[row] || isBehind(row)) {
        visited[row] = 1;
        path.push(blockerOf(row));
      } else {
        verdicts[row] = CYCLE;
        place(row);
        follow();
      }
    }
  }
  return { order, verdictOf: (row) => VERDICTS[verdicts[row] ?? NONE] ?? null };
}
