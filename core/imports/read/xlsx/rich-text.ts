import type { Limits } from '../../../limits.ts';
import { cellTooLong } from './refusals.ts';
import { longestXmlText } from './xml.ts';

/** Undoes `_xHHHH_`, the spelling of characters that XML cannot hold. Half a character stays as it is written. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/(?:_x[\dA-Fa-f]{4}_)+/g, (escapes) => {
    const characters = escapes.replace(/_x(.{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    return characters.isWellFormed() ? characters : escapes;
  });
}

/** Gathers a shared or inline string from its runs, leaving out the phonetic ones. */
export class RichText {
  readonly #limits: Limits;
  #whole = '';
  #run: string | undefined;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  open(name: string, parent: string | undefined): void {
    if (name === 't' && parent !== 'rPh') this.#run = '';
  }

  text(text: string): void {
    if (this.#run === undefined) return;
    this.#run += text;
    if (this.#whole.length + this.#run.length > longestXmlText(this.#limits)) throw cellTooLong('A cell', this.#limits);
  }

  close(): void {
    if (this.#run === undefined) return;
    this.#whole += unescaped(this.#run);
    this.#run = undefined;
  }

  take(): string {
    const whole = this.#whole;
    this.#whole = '';
    return whole;
  }
}
