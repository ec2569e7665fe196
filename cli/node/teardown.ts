import { log } from '../../core/log.ts';

/** What has been started, to be stopped in the reverse order. */
export class Teardown {
  readonly #steps: (() => unknown)[] = [];

  add(step: () => unknown): void {
    this.#steps.push(step);
  }

  async run(): Promise<void> {
    for (let step = this.#steps.pop(); step; step = this.#steps.pop()) {
      try {
        await step();
      } catch (error) {
        log.warn({ error: String(error) }, 'a part did not stop cleanly');
      }
    }
  }
}
