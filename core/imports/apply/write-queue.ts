import { setImmediate } from 'node:timers/promises';
import type { Turns } from '../../db/turns.ts';
import type { Change } from '../../records/change.ts';
import type { HookNote } from '../../records/journal.ts';
import type { Rejections } from '../../records/rejections.ts';
import { txWith } from '../../records/tx.ts';
import { speltAhead, type Writer, writeEach, writeUpon } from '../../records/write.ts';
import type { PlannedSlice } from './plan-slice.ts';
import { tryPresumed } from './presumed-keys.ts';
import type { RowResult } from './row-result.ts';

export type Accept = (result: RowResult) => void;

/** Writes slices in order, behind the planner's back: one is in PostgreSQL's hands, and one is ready to follow it. */
export class WriteQueue {
  /** How many slices have had their turn, or have it now. A query that asks for a turn sees them all. */
  begun = 0;
  /** Resolves once all is written. False if a slice was refused as a whole, which drops those after it. */
  drained = Promise.resolve(true);
  #handedOver: Promise<unknown> = Promise.resolve();
  #hasStopped = false;
  readonly #writer: Writer;
  readonly #turns: Turns;
  readonly #accept: Accept;

  constructor(writer: Writer, turns: Turns, accept: Accept) {
    this.#writer = { ...writer, held: new Map() };
    this.#turns = turns;
    this.#accept = accept;
  }

  /** Waits until there is room. Returns false if the queue has stopped, and `drained` then tells why. */
  async add(planned: PlannedSlice): Promise<boolean> {
    await this.#handedOver;
    if (this.#hasStopped) return false;
    const busy = Promise.withResolvers<void>();
    this.#handedOver = busy.promise;
    this.drained = this.#writeAfter(this.drained, planned, busy.resolve);
    const onEnd = (wentWell: boolean) => {
      this.#hasStopped ||= !wentWell;
      busy.resolve();
    };
    this.drained.then(onEnd, () => onEnd(false));
    return true;
  }

  async #writeAfter(earlier: Promise<boolean>, planned: PlannedSlice, onBusy: () => void): Promise<boolean> {
    // By then the planner has sent the next slice to its hooks, and Node would be idle.
    await setImmediate();
    let writer = { ...this.#writer, tx: txWith(this.#writer.tx, { onBusy }) };
    try {
      writer = speltAhead(writer, planned.changes);
    } finally {
      await earlier;
    }
    if (!(await earlier)) return false;
    this.begun++;
    const write = () => writeSlice(writer, planned, this.#accept);
    return planned.changes.length > 0 || planned.presumed ? this.#turns.take(write) : write();
  }
}

/** Nothing if the slice was planned on something that is not so. */
async function writeChanges(writer: Writer, planned: PlannedSlice): Promise<Rejections | undefined> {
  const { changes, foundations, presumed } = planned;
  const presumption = presumed && (await tryPresumed(writer, changes, presumed));
  if (presumption === 'wrong') return undefined;
  if (presumption === 'written') return new Map();
  return foundations ? writeUpon(writer, changes, foundations) : writeEach(writer, changes);
}

async function writeSlice(writer: Writer, planned: PlannedSlice, accept: Accept): Promise<boolean> {
  const rejections = await writeChanges(writer, planned);
  if (!rejections) return false;
  for (const result of planned.results) {
    const problems = rejections.size && rejections.get(result.change as Change);
    accept(problems ? { row: result.row, outcome: 'failed', problems, notes: notesBeforeWriting(result) } : result);
  }
  return true;
}

/** The after-hooks of a row that the database refused would not have run. */
function notesBeforeWriting({ notes }: RowResult): HookNote[] | undefined {
  return notes?.filter(({ hookType }) => hookType.startsWith('BEFORE'));
}
