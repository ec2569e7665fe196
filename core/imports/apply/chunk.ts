import { sessionOn } from '../../db/session.ts';
import type { Change } from '../../records/change.ts';
import { IdPool } from '../../records/id-pool.ts';
import type { HookNote } from '../../records/journal.ts';
import type { Preparation } from '../../records/preparation.ts';
import { prepare } from '../../records/prepare.ts';
import type { AfterHooks } from '../../records/save-alone.ts';
import { txWith } from '../../records/tx.ts';
import { type Writer, writeEach, writeTogether } from '../../records/write.ts';
import type { Plan } from '../plan/plan.ts';
import type { ReadRow } from '../plan/read-row.ts';
import { decide } from './decide.ts';
import { type RowResult, resultOf } from './row-result.ts';
import { Snapshot } from './snapshot.ts';
import { waitingKey } from './waiting.ts';

export interface Applying {
  writer: Writer;
  plan: Plan;
  ignoreBlanks: boolean;
  /** The keys of earlier rows that are waiting. Undefined where no row of this file can wait. */
  waitingKeys: Set<string> | undefined;
  /** Set for rows that commit together. They go one by one, and their after-hooks are left here for the caller. */
  later?: AfterHooks[];
}

/** Enough rows to make a statement worth its round trips, and few enough to be prepared in some milliseconds. */
const GROUP_ROWS = 2000;

/** Rows that are written together. */
interface Group {
  results: RowResult[];
  /** Whether one of them was planned on an earlier row's change, and so stands or falls with it. */
  entangled: boolean;
}

/**
 * Applies leading rows of a chunk, up to one that has several records. PostgreSQL writes each group while Node
 * plans the next. Returns false if it stopped because the database refused a row that others were planned on.
 */
export async function applyChunk(
  applying: Applying,
  rows: ReadRow[],
  accept: (result: RowResult) => void,
): Promise<boolean> {
  const { writer } = applying;
  let writing = Promise.resolve(true);
  let hasRejections = false;
  const write = async ({ results, entangled }: Group, onBusy: () => void) => {
    const busy = { ...writer, tx: txWith(writer.tx, { onBusy }) };
    const changes: Change[] = [];
    for (const { change } of results) if (change) changes.push(change);
    if (entangled && !(await writeTogether(busy, changes))) return false;
    const rejections = entangled ? undefined : await writeEach(busy, changes);
    hasRejections ||= Boolean(rejections?.size);
    for (const result of results) {
      const problems = rejections?.size && result.change && rejections.get(result.change);
      accept(problems ? { row: result.row, outcome: 'failed', problems, notes: notesBeforeWriting(result) } : result);
    }
    return true;
  };
  try {
    for await (const group of planGroups(
      applying,
      afterWrites(writer, () => writing),
      rows,
    )) {
      if (!(await writing)) break;
      // The snapshot has followed the changes that were refused too.
      if (hasRejections && group.entangled) break;
      const handedOver = Promise.withResolvers<void>();
      writing = write(group, handedOver.resolve);
      await Promise.race([handedOver.promise, writing]);
    }
  } finally {
    await writing;
  }
  return writing;
}

/** Planning shares the connection with a write that may be halfway through a savepoint, so its queries wait for that. */
function afterWrites(writer: Writer, writing: () => Promise<unknown>): Preparation {
  const { tx, model } = writer;
  const query = (...args: [string]) => writing().then(() => tx.client.query(...args));
  const client = Object.assign(Object.create(tx.client), { query });
  const waiting = txWith(tx, sessionOn({ ...tx, client }, tx.tenant));
  return { ...writer, tx: waiting, ids: new IdPool(waiting, model) };
}

/** The after-hooks of a row that the database refused would not have run. */
function notesBeforeWriting({ notes }: RowResult): HookNote[] | undefined {
  return notes?.filter(({ hookType }) => hookType.startsWith('BEFORE'));
}

/**
 * Decides and prepares a window of rows at once, as if none affected another. It then takes the results
 * in order, and starts a new window at the first row that one before it did affect.
 */
async function* planGroups(applying: Applying, preparation: Preparation, rows: ReadRow[]): AsyncGenerator<Group> {
  const { plan, waitingKeys } = applying;
  const snapshot = await Snapshot.read(applying.writer.tx, plan, rows);
  const deciding = { plan, snapshot, ignoreBlanks: applying.ignoreBlanks };
  const newlyWaiting = new Set<string | undefined>();
  const isBehind = (row: ReadRow) => {
    const key = waitingKeys && waitingKey(plan, row);
    return key !== undefined && (newlyWaiting.has(key) || waitingKeys?.has(key) === true);
  };
  let group: Group = { results: [], entangled: false };
  for (let [next, size, stopped] = [0, GROUP_ROWS, false]; !stopped && next < rows.length; ) {
    const window = rows.slice(next, next + size);
    const decidedAt = snapshot.clock;
    const behind = window.map(isBehind);
    const decisions = window.map((row, index) => decide(deciding, row, behind[index] === true));
    const several = decisions.findIndex(({ kind }) => kind === 'several');
    if (several >= 0) decisions.length = several + 1;
    const writes = decisions.filter((decision) => decision.kind === 'write').map(({ write }) => write);
    const prepared = await prepare(preparation, writes, rows.length - next - window.length);
    let [taken, used] = [0, 0];
    for (const decision of decisions) {
      const row = window[taken] as ReadRow;
      let changedAt = 0;
      for (const bucket of decision.consulted) changedAt = Math.max(changedAt, bucket.changedAt);
      if (changedAt > decidedAt || isBehind(row) !== behind[taken]) break;
      stopped = snapshot.spent || decision.kind === 'unknown' || decision.kind === 'several';
      if (stopped) break;
      const result = resultOf(row, decision, decision.kind === 'write' ? prepared[used++] : undefined);
      if (result.change) snapshot.apply(result.change);
      if (result.outcome === 'waiting') newlyWaiting.add(waitingKey(plan, row));
      group.entangled ||= changedAt > 0;
      group.results.push(result);
      taken++;
    }
    preparation.ids.giveBack(
      prepared.slice(used).flatMap((unused) => (unused.kind === 'create' ? [unused.after.id] : [])),
    );
    next += taken;
    size = Math.min(GROUP_ROWS, taken * 2);
    if (group.results.length < GROUP_ROWS) continue;
    yield group;
    group = { results: [], entangled: false };
  }
  if (group.results.length > 0) yield group;
}
