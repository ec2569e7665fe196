import type { ReadRow } from '../plan/read-row.ts';

/** What a row asks for, in a dialect whose rows can say so. */
export interface Intent {
  /** Whether its key is matched at all. */
  seeks: boolean;
  /** Whether it makes a record where it has found none. */
  creates: boolean;
  /** Whether several matches are all changed. Otherwise they fail the row. */
  changesAll: boolean;
  /** A lookup that names no single record leaves its field unset, with a warning. */
  skipsBadLookups?: boolean;
}

/** Without an intent, a row is upserted by its key, and skipped if that has several matches. */
export interface DirectedRow extends ReadRow {
  intent?: Intent;
}
