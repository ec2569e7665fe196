import type { Change, Prepared, Write } from '../../records/change.ts';
import { prepare } from '../../records/prepare.ts';
import { keyFields } from '../plan/plan.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { Applying } from './applying.ts';
import { type Decision, decide } from './decide.ts';
import type { PresumedKeys } from './presumed-keys.ts';
import { type RowResult, resultOf } from './row-result.ts';
import { passesEqualRows } from './sieve.ts';
import { type Slice, withSifted } from './slice.ts';
import type { Bucket, Snapshot } from './snapshot.ts';
import { waitingKey } from './waiting.ts';

/** Leading rows of a slice, ready to be written together. */
export interface PlannedSlice {
  results: RowResult[];
  changes: Change[];
  /** The changes that later rows may have been planned on, if there are any. The slice stands or falls with them. */
  foundations?: Set<Change>;
  presumed?: PresumedKeys;
}

/** Rows that were decided at one moment, and the prepared writes of those that have one. */
interface Window {
  rows: ReadRow[];
  behind: boolean[];
  decisions: Decision[];
  prepared: Prepared[];
}

/**
 * Decides and prepares a window of rows at once, as if none affected another. It then takes the results
 * in order, and starts a new window at the first row that one before it did affect.
 */
export function slicePlanner({ plan, waitingKeys, ignoreBlanks, writer: preparation }: Applying) {
  const passesEqual = passesEqualRows(preparation);
  const newlyWaiting = new Set<string | undefined>();
  const isBehind = (row: ReadRow) => {
    const key = waitingKeys && waitingKey(plan, row);
    return key !== undefined && (newlyWaiting.has(key) || waitingKeys?.has(key) === true);
  };

  /** Adds the results that no row before them upsets. It is a function of its own because V8 optimizes those sooner. */
  const take = (planned: PlannedSlice, snapshot: Snapshot, { rows, behind, decisions, prepared }: Window) => {
    const decidedAt = snapshot.clock;
    let [taken, used, stopped] = [0, 0, false];
    for (; taken < decisions.length; taken++) {
      const row = rows[taken] as ReadRow;
      const decision = decisions[taken] as Decision;
      if (latestChange(decision.consulted) > decidedAt || isBehind(row) !== behind[taken]) break;
      stopped = snapshot.spent || decision.kind === 'unknown' || decision.kind === 'several';
      if (stopped) break;
      const result = resultOf(row, decision, decision.kind === 'write' ? prepared[used++] : undefined);
      for (const bucket of decision.consulted) snapshot.buildOn(bucket);
      if (result.change) {
        snapshot.apply(result.change);
        planned.changes.push(result.change);
      }
      if (result.outcome === 'waiting') newlyWaiting.add(waitingKey(plan, row));
      planned.results.push(result);
    }
    preparation.ids.giveBack(
      prepared.slice(used).flatMap((unused) => (unused.kind === 'create' ? [unused.after.id] : [])),
    );
    return { taken, stopped };
  };

  /** `ahead` is how many rows follow the slice. */
  return async (slice: Slice, ahead: number): Promise<PlannedSlice> => {
    const { rest: rows, snapshot } = slice;
    const deciding = { plan, snapshot, ignoreBlanks, passesEqual };
    const planned: PlannedSlice = { results: [], changes: [] };
    for (let [next, size] = [0, rows.length]; next < rows.length; ) {
      const window = rows.slice(next, next + size);
      const behind = window.map(isBehind);
      const decisions = window.map((row, index) => decide(deciding, row, behind[index] === true));
      const several = decisions.findIndex(({ kind }) => kind === 'several');
      if (several >= 0) decisions.length = several + 1;
      const prepared = await prepare(preparation, writesOf(decisions), ahead + rows.length - next - window.length);
      const { taken, stopped } = take(planned, snapshot, { rows: window, behind, decisions, prepared });
      if (stopped) break;
      next += taken;
      size = taken * 2;
    }
    if (snapshot.builtOn.size > 0)
      planned.foundations = new Set(planned.changes.filter((_, at) => snapshot.builtOn.has(at + 1)));
    if (slice.presumed) {
      const areAllCreated = snapshot.hasEveryKey && planned.changes.every(({ kind }) => kind === 'create');
      planned.presumed = { by: keyFields(plan), keys: slice.presumed, areAllCreated };
    }
    if (rows === slice.rows) return planned;
    const results = withSifted(slice, planned.results);
    return { ...planned, results, changes: results.flatMap(({ change }) => change ?? []) };
  };
}

function writesOf(decisions: Decision[]): Write[] {
  return decisions.filter((decision) => decision.kind === 'write').map(({ write }) => write);
}

function latestChange(buckets: readonly Bucket[]): number {
  let latest = 0;
  for (const { changedAt } of buckets) latest = Math.max(latest, changedAt);
  return latest;
}
