import { setTimeout as sleep } from 'node:timers/promises';
import { Child } from './child.ts';

const ASK_MILLISECONDS = 100;
const IDLE_MILLISECONDS = 120_000;

interface Waiter extends PromiseWithResolvers<Child> {
  isUrgent: boolean;
}

/** Lends each process to one caller at a time, so that killing it hurts nobody else. Processes start when first needed. */
export class ChildPool {
  readonly #size: number;
  readonly #megabytes: number;
  readonly #living = new Set<Child>();
  readonly #waiting = new Set<Waiter>();
  /** The most recently used last, each with the timer that ends it. */
  readonly #idle = new Map<Child, NodeJS.Timeout>();
  #isClosed = false;

  constructor(size: number, megabytes: number) {
    this.#size = size;
    this.#megabytes = megabytes;
  }

  get processIds(): number[] {
    return [...this.#living].flatMap(({ pid }) => pid ?? []);
  }

  /**
   * The scripts that have the processes may all be waiting for a lock that this caller holds. So while it waits it is
   * asked whether it `isInTheWay` of anyone, and then gets a process beyond the pool's size.
   */
  async borrow(isInTheWay?: () => Promise<boolean>): Promise<Child> {
    const waiter = { ...Promise.withResolvers<Child>(), isUrgent: false };
    const served = waiter.promise.catch(() => {});
    this.#waiting.add(waiter);
    this.#lend();
    while (isInTheWay && this.#waiting.has(waiter) && !waiter.isUrgent) {
      await Promise.race([served, sleep(ASK_MILLISECONDS)]);
      // An error is for the script's own first call to meet.
      waiter.isUrgent = this.#waiting.has(waiter) && (await isInTheWay().catch(() => true));
      this.#lend();
    }
    return waiter.promise;
  }

  giveBack(child: Child): void {
    if (child.hasEnded) return;
    const retire = () => this.#living.size > 1 && child.end('It was not needed.');
    this.#idle.set(child, setTimeout(retire, IDLE_MILLISECONDS).unref());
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
    for (const waiter of this.#waiting) {
      const lent = this.#living.size - this.#idle.size;
      if (!this.#isClosed && lent >= (waiter.isUrgent ? 2 * this.#size : this.#size)) continue;
      this.#waiting.delete(waiter);
      try {
        const child = [...this.#idle.keys()].at(-1) ?? this.#start();
        this.#takeFromIdle(child);
        waiter.resolve(child);
      } catch (error) {
        waiter.reject(error);
      }
    }
  }

  #takeFromIdle(child: Child): void {
    clearTimeout(this.#idle.get(child));
    this.#idle.delete(child);
  }

  #start(): Child {
    if (this.#isClosed) throw new Error('The sandbox is closed.');
    // Its place is free as soon as it ends, because its borrower may be waiting for a lock that the next in line holds.
    const child = new Child(this.#megabytes, () => {
      this.#living.delete(child);
      this.#takeFromIdle(child);
      this.#lend();
    });
    this.#living.add(child);
    return child;
  }
}
