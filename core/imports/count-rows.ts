import { afterCommit, type Session } from '../db/session.ts';
import { importRows } from '../metrics/instruments.ts';
import { OUTCOMES, type Outcome } from './import-model.ts';

/** Adds rows to the metrics, if the transaction commits. */
export function countRows(session: Session, rowsWith: (outcome: Outcome) => number): void {
  const counts = OUTCOMES.map((outcome) => [outcome, rowsWith(outcome)] as const);
  afterCommit(session, () => {
    for (const [outcome, rows] of counts) importRows.inc({ outcome }, rows);
  });
}
