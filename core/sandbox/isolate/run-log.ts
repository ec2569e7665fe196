import { storable } from './exceptions.ts';

const RUN_CHARACTERS = 20_000;
const JOB_CHARACTERS = 1_000_000;
const CUT = '… (the rest of the log was left out)';

function shown(value: unknown): string {
  if (typeof value !== 'object' || value === null || value instanceof Error) return String(value);
  if (value instanceof Uint8Array) return `(${value.length} bytes)`;
  try {
    const json = JSON.stringify(value, (_key, part) => {
      if (part instanceof Map || part instanceof Set) return { [part instanceof Map ? 'Map' : 'Set']: [...part] };
      return typeof part === 'bigint' || part instanceof Uint8Array ? shown(part) : part;
    });
    return json.startsWith('"') ? JSON.parse(json) : json;
  } catch {
    return '(a value that cannot be shown)';
  }
}

/** What the runs of one job may still write, and who hears of each line at once. */
export interface LogBudget {
  characters: number;
  onLine?: (line: string) => void;
}

export function logBudget(onLine?: (line: string) => void): LogBudget {
  return { characters: JOB_CHARACTERS, onLine };
}

export class RunLog {
  text: string | undefined;
  #isCut = false;
  readonly #budget: LogBudget;

  constructor(budget: LogBudget) {
    this.#budget = budget;
  }

  write(values: unknown[]): void {
    if (this.#isCut) return;
    const room = Math.max(0, Math.min(RUN_CHARACTERS - (this.text?.length ?? 0), this.#budget.characters));
    const whole = values.map(shown).join(' ');
    this.#isCut = whole.length >= room;
    const line = storable(this.#isCut ? whole.slice(0, room) + CUT : whole);
    this.#budget.characters -= line.length + 1;
    this.text = this.text === undefined ? line : `${this.text}\n${line}`;
    this.#budget.onLine?.(line);
  }
}
