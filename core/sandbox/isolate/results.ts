import type { RunResult } from '../protocol.ts';
import type { Properties } from './changes.ts';
import { Decimal } from './decimal.ts';
import { jsonOf, type Packet } from './packet.ts';

/** The value as JSON has it, if nothing that runs later could change it. */
function scalarOf(value: unknown): unknown {
  const json = value instanceof Decimal ? value.toJSON() : value;
  return json === null || typeof json === 'string' || typeof json === 'boolean' || Number.isFinite(json)
    ? json
    : undefined;
}

/** What the runs of a job came to. Both methods that add throw at a value that cannot cross, and then add nothing. */
export class Results {
  readonly #whole: string[] = [];
  readonly #settings: unknown[] = [];
  readonly #bytes: Uint8Array[] = [];

  add(index: number, result: RunResult): void {
    this.#whole.push(`[${index},${jsonOf(result, this.#bytes)}]`);
  }

  /** For a run that went well and has nothing else to say. */
  addChanges(index: number, changes: Properties): void {
    const settings: unknown[] = [];
    for (const name in changes) {
      const value = scalarOf(changes[name]);
      if (value === undefined) {
        this.add(index, { status: 'ok', changes });
        return;
      }
      settings.push(index, name, value);
    }
    for (const part of settings) this.#settings.push(part);
  }

  /** Holds a `PackedResults`. */
  get packet(): Packet {
    return { json: `{"whole":[${this.#whole}],"settings":${JSON.stringify(this.#settings)}}`, bytes: this.#bytes };
  }
}
