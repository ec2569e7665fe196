import type { Prepared } from '../../records/change.ts';
import { type HookNote, warningsIn } from '../../records/journal.ts';
import { isKeptElsewhere } from '../../records/other-sides.ts';
import { NeedsRowOrder } from '../../records/run-hooks.ts';
import { saveAlone, updateTogether } from '../../records/save-alone.ts';
import type { Plan } from '../plan/plan.ts';
import type { Cell, ReadRow } from '../plan/read-row.ts';
import { UnsplitRecord } from '../read/unsplit-record.ts';
import type { Applying, Rows } from './applying.ts';
import { applyChunk } from './chunk.ts';
import { type Decision, decide } from './decide.ts';
import type { DirectedRow } from './intent.ts';
import { type RowResult, resultOf } from './row-result.ts';
import { Snapshot } from './snapshot.ts';
import { waitingKey } from './waiting.ts';

/** Rows that go one by one stop after this long, so that slow hooks hold the model's lock no longer than quick ones. */
export const ROW_ORDER_MILLISECONDS = 1000;

/**
 * Applies rows with the result that saving them one by one would have, in as few statements as that allows.
 * It may stop early, and then returns results for the leading rows alone.
 */
export async function applyRows(applying: Applying, rows: Rows): Promise<RowResult[]> {
  const results: RowResult[] = [];
  const accept = (result: RowResult) => {
    results.push(result);
    const key = result.outcome === 'waiting' && waitingKey(applying.plan, result.row);
    if (key) applying.waitingKeys?.add(key);
    if (result.outcome !== 'waiting' && !applying.keepsChanges) lighten(result);
  };
  let timeLeft = ROW_ORDER_MILLISECONDS;
  const takeAlone = async () => {
    const began = performance.now();
    accept(await applyAlone(applying, rows.slice(results.length, results.length + 1)[0] as ReadRow));
    timeLeft -= performance.now() - began;
  };
  const goesOn = () =>
    results.length < rows.length && timeLeft > 0 && !(results.length > 0 && applying.isWanted?.aborted);
  try {
    // All at once while that works, and fewer around a row that upsets the plan.
    for (let size = rows.length, terms = applying; goesOn() && !applying.later && !changesOthers(applying); ) {
      const [start, end] = [results.length, Math.min(rows.length, results.length + size)];
      const wentWell = await applyChunk(terms, rows, [start, end], (result) => accept(withNotes(applying, result)));
      terms = { ...applying, expectsNewKeys: false };
      const done = results.length - start;
      size = wentWell && done > 0 ? done * 2 : Math.ceil((end - start) / 2);
      if (wentWell && done === 0) await takeAlone();
    }
  } catch (error) {
    if (!(error instanceof NeedsRowOrder)) throw error;
  }
  while (goesOn()) await takeAlone();
  return results;
}

const NO_CELLS: Cell[] = [];

/** A result lives until its batch commits. What it lets go of now, the garbage collector need not carry that far. */
function lighten(result: RowResult): void {
  result.row.cells = NO_CELLS;
  if (result.row.source instanceof UnsplitRecord) result.row.source.fold();
  if (result.change && !result.more) result.change = undefined;
}

/** A list that other records keep is more than a snapshot follows, whether a row writes it or a hook sees it. */
function changesOthers({ plan: { model, columns }, writer }: Applying): boolean {
  const isSeenByHooks =
    writer.hooks.length > 0 && model.fields.some((field) => isKeptElsewhere(field) && field.target === model.name);
  return isSeenByHooks || columns.some(({ field }) => isKeptElsewhere(field));
}

/** Only now is it certain that the hooks' runs for this row count. */
function withNotes({ writer }: Applying, result: RowResult): RowResult {
  if (!result.notes) return result;
  writer.tx.journal.notes.push(...result.notes);
  return warnedOf(result, result.notes);
}

function warnedOf(result: RowResult, notes: HookNote[]): RowResult {
  return { ...result, warnings: [...(result.warnings ?? []), ...warningsIn(notes)] };
}

export async function applyAlone(
  { writer, plan, ignoreBlanks, waitingKeys, later }: Applying,
  row: DirectedRow,
): Promise<RowResult> {
  const snapshot = await Snapshot.read(writer.tx, plan, [row], { everyMatch: row.intent?.changesAll });
  const behind = waitingKeys?.has(waitingKey(plan, row) ?? '') ?? false;
  const decision = decide({ plan, snapshot, ignoreBlanks }, row, behind);
  const { notes } = writer.tx.journal;
  const earlier = notes.length;
  if (decision.kind === 'several') {
    const all = await updateTogether(writer, decision.writes, later);
    return warnedOf(resultOfSeveral(plan, row, decision, all), notes.slice(earlier));
  }
  const prepared = decision.kind === 'write' ? await saveAlone(writer, decision.write, later) : undefined;
  return warnedOf(resultOf(row, decision, prepared), notes.slice(earlier));
}

/** The row stands for the first record that was refused, or else for the first that changed. */
function resultOfSeveral({ model }: Plan, row: ReadRow, decision: Decision, all: Prepared[]): RowResult {
  const results = all.map((prepared) => resultOf(row, decision, prepared));
  const main = results.find(({ outcome }) => outcome !== 'unchanged') ?? (results[0] as RowResult);
  const more = results.flatMap(({ id, change }) => (id === undefined || id === main.id ? [] : { model, id, change }));
  return { ...main, more };
}
