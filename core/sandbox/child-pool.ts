import { Child } from './child.ts';

/** Lends each process to one caller at a time, so that killing it hurts nobody else. Processes start when first needed. */
export class ChildPool {
  readonly #size: number;
  readonly #megabytes: number;
  readonly #living = new Set<Child>();
  readonly #waiting: PromiseWithResolvers<Child>[] = [];
  #idle: Child[] = [];
  #isClosed = false;

  constructor(size: number, megabytes: number) {
    this.#size = size;
    this.#megabytes = megabytes;
  }

  get processIds(): number[] {
    return [...this.#living].flatMap(({ pid }) => pid ?? []);
  }

  borrow(): Promise<Child> {
    const waiter = Promise.withResolvers<Child>();
    this.#waiting.push(waiter);
    this.#lend();
    return waiter.promise;
  }

  giveBack(child: Child): void {
    if (child.hasEnded) return;
    this.#idle.push(child);
    this.#lend();
  }

  close(): void {
    this.#isClosed = true;
    this.#lend();
    for (const child of this.#living) child.end('Millrace is stopping.');
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  #lend(): void {
    while (this.#isClosed || this.#idle.length > 0 || this.#living.size < this.#size) {
      const waiter = this.#waiting.shift();
      if (!waiter) return;
      try {
        waiter.resolve(this.#idle.pop() ?? this.#start());
      } catch (error) {
        waiter.reject(error);
      }
    }
  }

  #start(): Child {
    if (this.#isClosed) throw new Error('The sandbox is closed.');
    // Its place is free as soon as it ends, because its borrower may be waiting for a lock that the next in line holds.
    const child = new Child(this.#megabytes, () => {
      this.#living.delete(child);
      this.#idle = this.#idle.filter((other) => other !== child);
      this.#lend();
    });
    this.#living.add(child);
    return child;
  }
}
