import type { AfterHooks } from '../../records/save-alone.ts';
import type { Writer } from '../../records/write.ts';
import type { Plan } from '../plan/plan.ts';
import type { ReadRow } from '../plan/read-row.ts';
import type { LookupTables } from './lookup-tables.ts';

/** An array, or rows that are typed only when they are asked for. */
export interface Rows {
  length: number;
  slice(start: number, end: number): ReadRow[];
}

export interface Tally {
  rows: number;
  unchanged: number;
  updated: number;
}

/** What it takes to apply rows of one plan. */
export interface Applying {
  writer: Writer;
  plan: Plan;
  ignoreBlanks: boolean;
  /** The keys of earlier rows that are waiting. Undefined where no row of this file can wait. */
  waitingKeys: Set<string> | undefined;
  /** Set for rows that commit together. They go one by one, and their after-hooks are left here for the caller. */
  later?: AfterHooks[];
  lookups?: LookupTables;
  /** Aborts when others wait for the batch's locks. It then ends at the next slice. */
  isWanted?: AbortSignal;
  /** Hears that Node has time to spare. */
  onSlack?(): void;
  /** What came of the rows before these. It decides only how they are compared. */
  tally?: Tally;
  /** Set where no row so far has found a record. */
  expectsNewKeys?: boolean;
  /** Set where the transaction has written nothing before these rows. */
  startsTransaction?: boolean;
  /** Whether results keep their changes, which a dry run describes. */
  keepsChanges?: boolean;
}
