import { SECONDS_PER_DAY } from './calendar.ts';

// Instants and wall times here are whole seconds since 1970; a wall time is counted as if it were UTC.

const MOST_CACHED_ZONES = 64;
/** Over 270 years, so that a column of birthdays fits, while the cache stays at a few megabytes. */
const MOST_CACHED_DAYS = 100_000;

/** `Intl` knows more names of three letters, but not as people mean them: its BST is Bangladesh. */
const THREE_LETTER_ZONES = new Set('UTC UCT GMT CET EET MET WET EST MST HST PRC ROC ROK'.split(' '));

const OFFSET = /GMT(?:([+\-−])(\d\d):(\d\d)(?::(\d\d))?)?$/;

/** Whether this is a name from the IANA time zone database, in any letter case. */
export function isTimeZone(name: string): boolean {
  if (!/^[a-z]/i.test(name)) return false;
  if (name.length === 3) return THREE_LETTER_ZONES.has(name.toUpperCase());
  try {
    offsetFormat(name);
    return true;
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

/**
 * One zone's offsets. A question to `Intl` takes microseconds, so it is asked once for each UTC day,
 * which is enough because no zone has changed its clocks twice in a day.
 */
export class TimeZone {
  readonly #format: Intl.DateTimeFormat;
  readonly #offsetAtStartOf = new Map<number, number>();
  readonly #changeDuring = new Map<number, number>();

  constructor(name: string) {
    this.#format = offsetFormat(name);
  }

  /** Seconds ahead of UTC. */
  offsetAt(instant: number): number {
    const day = Math.floor(instant / SECONDS_PER_DAY);
    const before = this.#dayOffset(day);
    const after = this.#dayOffset(day + 1);
    return before === after || instant < this.#change(day) ? before : after;
  }

  /** When the clocks show this time: never if a change skips it, twice (earlier first) if one repeats it. */
  instantsOf(wallTime: number): number[] {
    const before = this.offsetAt(wallTime - SECONDS_PER_DAY);
    const after = this.offsetAt(wallTime + SECONDS_PER_DAY);
    if (before === after) return [wallTime - before];
    return [wallTime - before, wallTime - after].filter((instant) => instant + this.offsetAt(instant) === wallTime);
  }

  /** The first instant of the day that begins at this wall time, unless the zone skipped the whole day. */
  startOfDay(midnight: number): number | undefined {
    const [first] = this.instantsOf(midnight);
    if (first !== undefined) return first;
    const change = this.#findChange(midnight - SECONDS_PER_DAY, midnight + SECONDS_PER_DAY, (at) => this.offsetAt(at));
    return change + this.offsetAt(change) < midnight + SECONDS_PER_DAY ? change : undefined;
  }

  #dayOffset(day: number): number {
    let offset = this.#offsetAtStartOf.get(day);
    if (offset === undefined) {
      if (this.#offsetAtStartOf.size >= MOST_CACHED_DAYS) {
        this.#offsetAtStartOf.clear();
        this.#changeDuring.clear();
      }
      offset = this.#askIntl(day * SECONDS_PER_DAY);
      this.#offsetAtStartOf.set(day, offset);
    }
    return offset;
  }

  #change(day: number): number {
    let change = this.#changeDuring.get(day);
    if (change === undefined) {
      change = this.#findChange(day * SECONDS_PER_DAY, (day + 1) * SECONDS_PER_DAY, (at) => this.#askIntl(at));
      this.#changeDuring.set(day, change);
    }
    return change;
  }

  /** Bisects for the first second with the new offset. */
  #findChange(from: number, to: number, offsetAt: (instant: number) => number): number {
    const oldOffset = offsetAt(from);
    let [low, high] = [from, to];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (offsetAt(middle) === oldOffset) low = middle;
      else high = middle;
    }
    return high;
  }

  #askIntl(instant: number): number {
    const printed = this.#format.format(instant * 1000);
    const match = OFFSET.exec(printed);
    if (!match) throw new Error(`Intl printed "${printed}", which holds no offset.`);
    const [, sign = '+', hours = 0, minutes = 0, seconds = 0] = match;
    const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    return sign === '+' ? size : -size;
  }
}

const zones = new Map<string, TimeZone>();

/** Throws for an unknown name: check names from outside with `isTimeZone` first. */
export function timeZoneNamed(name: string): TimeZone {
  let zone = zones.get(name);
  if (!zone) {
    if (zones.size >= MOST_CACHED_ZONES) zones.clear();
    zone = new TimeZone(name);
    zones.set(name, zone);
  }
  return zone;
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', timeZoneName: 'longOffset' });
}
