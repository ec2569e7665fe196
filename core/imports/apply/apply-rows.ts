import type { Problem } from '../../errors.ts';
import type { Model } from '../../models/model.ts';
import { type Change, type Prepared, recordOf } from '../../records/change.ts';
import { type HookNote, warningsIn } from '../../records/journal.ts';
import { isKeptElsewhere } from '../../records/other-sides.ts';
import { prepare } from '../../records/prepare.ts';
import { NeedsRowOrder } from '../../records/run-hooks.ts';
import { type AfterHooks, saveAlone, updateTogether } from '../../records/save-alone.ts';
import { type Writer, writeEach, writeTogether } from '../../records/write.ts';
import type { Outcome } from '../import-model.ts';
import type { Plan } from '../plan/plan.ts';
import type { ReadRow } from '../plan/read-row.ts';
import { type Decision, decide, type Need } from './decide.ts';
import type { DirectedRow } from './intent.ts';
import { Snapshot } from './snapshot.ts';
import { waitingKey } from './waiting.ts';

/** A record that a row came to. */
export interface Touched {
  model: Model;
  id: number;
  change?: Change;
}

export interface RowResult {
  row: ReadRow;
  outcome: Outcome | 'waiting';
  /** The record that the row created, changed, matched or deleted. */
  id?: number;
  model?: Model;
  change?: Change;
  /** The other records of a row that has several. */
  more?: Touched[];
  problems?: Problem[];
  needs?: Need[];
  notes?: HookNote[];
  /** What the row's hooks warned of, and the lookups that it did without. */
  warnings?: Problem[];
}

export interface Applying {
  writer: Writer;
  plan: Plan;
  ignoreBlanks: boolean;
  /** The keys of earlier rows that are waiting. Undefined where no row of this file can wait. */
  waitingKeys: Set<string> | undefined;
  /** Set for rows that commit together. They go one by one, and their after-hooks are left here for the caller. */
  later?: AfterHooks[];
}

export const OUTCOME_OF = { create: 'created', update: 'updated', delete: 'deleted' } as const;

/** Rows that go one by one stop after this long, so that slow hooks hold the model's lock no longer than quick ones. */
export const ROW_ORDER_MILLISECONDS = 1000;

/**
 * Applies rows with the result that saving them one by one would have, in as few statements as that allows.
 * It may stop early, and then returns results for the leading rows alone.
 */
export async function applyRows(applying: Applying, rows: readonly ReadRow[]): Promise<RowResult[]> {
  const results: RowResult[] = [];
  const accept = (result: RowResult) => {
    results.push(result);
    const key = result.outcome === 'waiting' && waitingKey(applying.plan, result.row);
    if (key) applying.waitingKeys?.add(key);
  };
  let timeLeft = ROW_ORDER_MILLISECONDS;
  const takeAlone = async () => {
    const began = performance.now();
    accept(await applyAlone(applying, rows[results.length] as ReadRow));
    timeLeft -= performance.now() - began;
  };
  const goesOn = () => results.length < rows.length && timeLeft > 0;
  try {
    // All at once while that works, and fewer around a row that upsets the plan.
    for (let size = rows.length; goesOn() && !applying.later && !changesOthers(applying); ) {
      const chunk = rows.slice(results.length, results.length + size);
      const done = await applyChunk(applying, chunk);
      size = done?.length ? done.length * 2 : Math.ceil(chunk.length / 2);
      for (const result of done ?? []) accept(withNotes(applying, result));
      if (done?.length === 0) await takeAlone();
    }
  } catch (error) {
    if (!(error instanceof NeedsRowOrder)) throw error;
  }
  while (goesOn()) await takeAlone();
  return results;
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
  const snapshot = await Snapshot.read(writer.tx, plan, [row], row.intent?.changesAll);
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

/**
 * Returns results for the leading rows, up to one that has several records,
 * or nothing if the database refused a row that others were planned on.
 */
async function applyChunk(applying: Applying, rows: ReadRow[]): Promise<RowResult[] | undefined> {
  const { results, entangled } = await planChunk(applying, rows);
  const changes: Change[] = [];
  for (const { change } of results) if (change) changes.push(change);
  if (entangled) return (await writeTogether(applying.writer, changes)) ? results : undefined;
  const rejections = await writeEach(applying.writer, changes);
  if (rejections.size === 0) return results;
  return results.map((result) => {
    const problems = result.change && rejections.get(result.change);
    return problems ? { row: result.row, outcome: 'failed', problems, notes: notesBeforeWriting(result) } : result;
  });
}

/** The after-hooks of a row that the database refused would not have run. */
function notesBeforeWriting({ notes }: RowResult): HookNote[] | undefined {
  return notes?.filter(({ hookType }) => hookType.startsWith('BEFORE'));
}

/**
 * Decides and prepares a window of rows at once, as if none affected another. It then takes the results
 * in order, and starts a new window at the first row that one before it did affect.
 */
async function planChunk(applying: Applying, rows: ReadRow[]): Promise<{ results: RowResult[]; entangled: boolean }> {
  const { writer, plan, waitingKeys } = applying;
  const snapshot = await Snapshot.read(writer.tx, plan, rows);
  const deciding = { plan, snapshot, ignoreBlanks: applying.ignoreBlanks };
  const newlyWaiting = new Set<string | undefined>();
  const isBehind = (row: ReadRow) => {
    const key = waitingKeys && waitingKey(plan, row);
    return key !== undefined && (newlyWaiting.has(key) || waitingKeys?.has(key) === true);
  };
  const results: RowResult[] = [];
  let entangled = false;
  for (let size = rows.length, stopped = false; !stopped && results.length < rows.length; ) {
    const window = rows.slice(results.length, results.length + size);
    const decidedAt = snapshot.clock;
    const behind = window.map(isBehind);
    const decisions = window.map((row, index) => decide(deciding, row, behind[index] === true));
    const several = decisions.findIndex(({ kind }) => kind === 'several');
    if (several >= 0) decisions.length = several + 1;
    const writes = decisions.filter((decision) => decision.kind === 'write').map(({ write }) => write);
    const prepared = await prepare(writer, writes, rows.length - results.length - window.length);
    let [taken, used] = [0, 0];
    for (const decision of decisions) {
      const row = window[taken] as ReadRow;
      const changedAt = decision.consulted.reduce((latest, bucket) => Math.max(latest, bucket.changedAt), 0);
      if (changedAt > decidedAt || isBehind(row) !== behind[taken]) break;
      stopped = snapshot.spent || decision.kind === 'unknown' || decision.kind === 'several';
      if (stopped) break;
      const result = resultOf(row, decision, decision.kind === 'write' ? prepared[used++] : undefined);
      if (result.change) snapshot.apply(result.change);
      if (result.outcome === 'waiting') newlyWaiting.add(waitingKey(plan, row));
      entangled ||= changedAt > 0;
      results.push(result);
      taken++;
    }
    writer.ids.giveBack(prepared.slice(used).flatMap((unused) => (unused.kind === 'create' ? [unused.after.id] : [])));
    size = taken * 2;
  }
  return { results, entangled };
}

function explainClearing(problem: Problem): Problem {
  if (problem.code !== 'required') return problem;
  return {
    ...problem,
    message: `${problem.message} In an existing record a blank cell clears it, unless ignoreBlanks is set.`,
  };
}

function resultOf(row: ReadRow, decision: Decision, prepared: Prepared | undefined): RowResult {
  if (decision.kind === 'waiting') return { row, outcome: 'waiting', needs: decision.needs };
  if (decision.kind === 'failed' || decision.kind === 'skipped')
    return { row, outcome: decision.kind, problems: decision.problems };
  if (!prepared) throw new Error('A row was taken without being prepared');
  const { notes } = prepared;
  if (prepared.kind === 'rejected') {
    const isUpdate = decision.kind !== 'write' || decision.write.kind === 'update';
    return {
      row,
      outcome: 'failed',
      problems: isUpdate ? prepared.problems.map(explainClearing) : prepared.problems,
      notes,
    };
  }
  if (prepared.kind === 'unchanged') return { row, outcome: 'unchanged', id: prepared.before.id, notes };
  const warnings = decision.kind === 'write' ? decision.warnings : undefined;
  return { row, outcome: OUTCOME_OF[prepared.kind], id: recordOf(prepared).id, change: prepared, notes, warnings };
}
