import { within } from './within.ts';

/** A request that is older than this waits for something else, such as a lock, an upload or the end of a job. */
const PATIENCE_MILLISECONDS = 40;
/** Long work has at least this many parts of the time for each that it gives away. */
const OWN_PARTS = 2;

/**
 * Lets requests go before the long work of the same process. A request takes ten turns of the event loop, and would
 * otherwise wait at each for an import to finish a slice.
 */
export class RightOfWay {
  readonly #requests = new Map<Promise<void>, number>();
  #givesWayAgainAt = 0;

  /** Returns what to call when the request has been answered. */
  claim(): () => void {
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#requests.set(promise, performance.now());
    return () => {
      this.#requests.delete(promise);
      resolve();
    };
  }

  /** Waits a little for the requests that have just begun. */
  async give(): Promise<void> {
    const start = performance.now();
    if (this.#requests.size === 0 || start < this.#givesWayAgainAt) return;
    const young = [...this.#requests].filter(([, since]) => start - since < PATIENCE_MILLISECONDS);
    if (young.length === 0) return;
    await within(PATIENCE_MILLISECONDS, Promise.all(young.map(([answered]) => answered))).catch(() => {});
    const end = performance.now();
    this.#givesWayAgainAt = end + OWN_PARTS * Math.min(end - start, PATIENCE_MILLISECONDS);
  }
}
