import type { Answer, Call } from '../protocol.ts';
import type { KnownAnswers } from './known-answers.ts';
import { packArguments, unpack } from './packet.ts';

const RUNS_AHEAD = 250;
/** Each pass over the same runs gets one read further, for scripts whose reads depend on each other. */
const PASSES = 4;
const MOST_GUESSES = 1000;

/**
 * Finds out what the coming runs will ask for, so that one exchange with the server answers them all. It tries each on
 * a copy of its variables, and leaves it at the first answer that is not known. Nothing else of such a trial is kept.
 */
export class Scout {
  readonly #known: KnownAnswers;
  readonly #guesses = new Map<string, Call>();
  #end = 0;
  #passes = 0;

  constructor(known: KnownAnswers) {
    this.#known = known;
  }

  /** The runs to try, now that the run `index` of `count` waits for the server. */
  runsAfter(index: number, count: number): number[] {
    if (index >= this.#end) {
      this.#end = Math.min(count, index + RUNS_AHEAD);
      this.#passes = 0;
    }
    if (this.#passes++ >= PASSES) return [];
    return Array.from({ length: this.#end - index - 1 }, (_, offset) => index + 1 + offset);
  }

  /** Serves a trial's `application`. */
  call(method: string, args: unknown[]): Promise<unknown> {
    return new Promise((resolve) => {
      const call = { method, args: packArguments(args) };
      const packet = this.#known.get(call);
      const answer = packet && unpack<Answer>(packet);
      if (answer && !('refusal' in answer)) resolve(answer.value);
      const key = answer ? undefined : this.#known.keyOf(call);
      if (key !== undefined && this.#guesses.size < MOST_GUESSES) this.#guesses.set(key, call);
    });
  }

  takeGuesses(besides: Call): Call[] {
    this.#guesses.delete(this.#known.keyOf(besides) ?? '');
    const guesses = [...this.#guesses.values()];
    this.#guesses.clear();
    return guesses;
  }
}
