import type { Call } from '../protocol.ts';
import type { Packet } from './packet.ts';

const KEPT_CHARACTERS = 4_000_000;

/** The answers that a job has had to calls of its steady methods. They stay packed, so each caller gets its own copy. */
export class KnownAnswers {
  readonly #methods: readonly string[];
  readonly #answers = new Map<string, Packet>();
  #characters = 0;

  constructor(methods: readonly string[]) {
    this.#methods = methods;
  }

  /** Equal for equal calls, and nothing for one that must be made each time. */
  keyOf({ method, args }: Call): string | undefined {
    return this.#methods.includes(method) && args.bytes.length === 0 ? method + args.json : undefined;
  }

  get(call: Call): Packet | undefined {
    const key = this.keyOf(call);
    return key === undefined ? undefined : this.#answers.get(key);
  }

  /** `answers` are for the leading calls. */
  learn(calls: Call[], answers: Packet[]): void {
    if (this.#characters > KEPT_CHARACTERS) {
      this.#answers.clear();
      this.#characters = 0;
    }
    for (const [index, answer] of answers.entries()) {
      const key = this.keyOf(calls[index] as Call);
      if (key === undefined) continue;
      this.#answers.set(key, answer);
      this.#characters += key.length + answer.json.length;
    }
  }
}
