import { counted } from '../../../values/wording.ts';
import { type Batch, readRows } from '../../apply/apply-plan.ts';
import type { Plan } from '../../plan/plan.ts';
import type { ReadRow } from '../../plan/read-row.ts';
import type { SourceRow } from '../../source-row.ts';

/** `readRows`, with what there is to say about a record's length. */
export async function readRecordRows(batch: Batch, plan: Plan, sources: SourceRow[]): Promise<ReadRow[]> {
  const rows = await readRows(batch, plan, sources);
  for (const row of rows) {
    const { shortLine } = row.source;
    if (shortLine) row.warnings = [{ column: null, code: 'short_line', message: shortLine }, ...(row.warnings ?? [])];
    const [problem] = row.problems ?? [];
    if (problem?.code !== 'extra_cells') continue;
    problem.message =
      `The record has content outside the ${counted(plan.header.length, 'field')} that follow ${plan.model.name}. ` +
      'Put a cell that holds a comma in quotes, and name any audit fields in a header row.';
  }
  return rows;
}
