import { endOfDigits, isSpace, ZERO } from './characters.ts';

/** Walks through a text once, from left to right. Each `take` moves on only if it finds what it asks for. */
export class Cursor {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  get isDone(): boolean {
    return this.#at >= this.#text.length;
  }

  /** The next character, or the empty text at the end. */
  peek(): string {
    return this.#text.charAt(this.#at);
  }

  digitsAhead(): number {
    return endOfDigits(this.#text, this.#at) - this.#at;
  }

  take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.#at++;
    return true;
  }

  takeSpaces(): boolean {
    const start = this.#at;
    while (!this.isDone && isSpace(this.#text.charCodeAt(this.#at))) this.#at++;
    return this.#at > start;
  }

  /** Takes `count` digits, which the caller has seen ahead. */
  takeNumber(count: number): number {
    let value = 0;
    for (let taken = 0; taken < count; taken++) value = value * 10 + this.#text.charCodeAt(this.#at++) - ZERO;
    return value;
  }

  /** Takes a run of one or two digits. */
  takeSmallNumber(): number | undefined {
    const count = this.digitsAhead();
    return count === 1 || count === 2 ? this.takeNumber(count) : undefined;
  }

  takeDigits(): string {
    const start = this.#at;
    this.#at = endOfDigits(this.#text, start);
    return this.#text.slice(start, this.#at);
  }

  /** Takes a run of ASCII letters and gives it in lower case. */
  takeWord(): string {
    const start = this.#at;
    while (!this.isDone && isLetter(this.#text.charCodeAt(this.#at))) this.#at++;
    return this.#at === start ? '' : this.#text.slice(start, this.#at).toLowerCase();
  }
}

function isLetter(code: number): boolean {
  return (code >= 0x41 && code <= 0x5a) || (code >= 0x61 && code <= 0x7a);
}
