import type { Batch } from '../../apply/apply-plan.ts';
import { withWaiting } from '../../apply/apply-plan.ts';
import type { RowResult } from '../../apply/row-result.ts';
import type { Plan } from '../../plan/plan.ts';
import type { RowContent, SourceRow } from '../../source-row.ts';
import type { Dialect } from '../dialect.ts';
import { applyGroup } from './group.ts';
import { startsWithMarker } from './lines.ts';
import { allPlans, type PartPlans, planFor, planParts } from './plans.ts';
import { dataRows } from './rows.ts';
import { applyRun } from './run.ts';
import { surveyParts } from './survey.ts';

/** Groups and short runs are slow, so a batch of them stops after this long and lets go of its models' locks. */
const BATCH_MILLISECONDS = 1000;

type PlanOf = (row: RowContent) => Plan;

/** A retry may lack a group's next row, and must not take a stranger for it. */
function endOfGroup(rows: SourceRow[], start: number): number {
  let last = start;
  while (rows[last]?.joinsNext && rows[last + 1]?.row === (rows[last]?.row ?? 0) + 1) last++;
  return last + 1;
}

function endOfRun(rows: SourceRow[], start: number, isInRun: (row: SourceRow) => boolean): number {
  let end = start + 1;
  while (end < rows.length && isInRun(rows[end] as SourceRow)) end++;
  return end;
}

async function applyRecords(batch: Batch, rows: SourceRow[], planOf: PlanOf): Promise<RowResult[]> {
  const { catalog } = batch.tx;
  const deadline = performance.now() + BATCH_MILLISECONDS;
  const results: RowResult[] = [];
  while (results.length < rows.length) {
    const start = results.length;
    const first = rows[start] as SourceRow;
    const plan = planOf(first);
    const end = first.joinsNext
      ? endOfGroup(rows, start)
      : endOfRun(rows, start, (row) => !row.joinsNext && planOf(row) === plan);
    const sources = rows.slice(start, end);
    const done = first.joinsNext ? await applyGroup(batch, sources, planOf) : await applyRun(batch, plan, sources);
    for (const result of done) results.push(result);
    // Records that change models or rules leave the plans out of date.
    if (results.length < end || batch.tx.catalog !== catalog || performance.now() > deadline) break;
    batch = withWaiting(batch, done);
  }
  return results;
}

/** Records of any models, each starting with its model's name, comma-separated or in fixed widths. */
export const DATA_LOADER: Dialect = {
  recognises: startsWithMarker,
  survey: surveyParts,
  rows: dataRows,
  async layOut(tx, { parts = [] }, options) {
    const planned = await planParts(tx, parts, options);
    const planOf: PlanOf = (row) => planFor(planned[row.part ?? 0] as PartPlans, row);
    return {
      plans: allPlans(planned),
      plansFor: (row) => [planOf(row)],
      apply: (batch, rows) => applyRecords(batch, rows, planOf),
    };
  },
};
