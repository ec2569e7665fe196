import type { Problem } from '../../../errors.ts';
import { warningsIn } from '../../../records/journal.ts';
import { openWriter } from '../../../records/save.ts';
import type { AfterHooks } from '../../../records/save-alone.ts';
import { attempt } from '../../../records/tx.ts';
import { type Batch, underHeaders } from '../../apply/apply-plan.ts';
import { applyAlone } from '../../apply/apply-rows.ts';
import type { Applying } from '../../apply/applying.ts';
import { withAttachments } from '../../apply/attachments.ts';
import type { RowResult } from '../../apply/row-result.ts';
import { canWait, loadWaitingKeys } from '../../apply/waiting.ts';
import { optionsOf } from '../../import-record.ts';
import type { Plan } from '../../plan/plan.ts';
import type { ReadRow } from '../../plan/read-row.ts';
import type { SourceRow } from '../../source-row.ts';
import { readRecordRows } from './read-records.ts';

interface Member {
  plan: Plan;
  row: ReadRow;
}

/** Undoes a group, for one of its rows. */
class Refused {
  readonly member: Member;
  readonly problems: Problem[];

  constructor(member: Member, problems: Problem[]) {
    this.member = member;
    this.problems = problems;
  }
}

const DANGLING: Problem = {
  column: null,
  code: 'open_group',
  message: 'The line ends in ",+", but no record follows it. Add the rest of the group, or remove the mark.',
};

const BEHIND: Problem = {
  column: null,
  code: 'group_cannot_wait',
  message: 'An earlier row with this key waits for a row further down, and a group cannot wait. Retry this group.',
};

/** Waiting would part a row from its group, so here it is a failure. */
function problemsIn({ outcome, problems, needs = [] }: RowResult, { plan }: Member): Problem[] | undefined {
  if (outcome !== 'waiting') return problems;
  if (needs.length === 0) return [BEHIND];
  return needs.map(([by, value]) => ({
    column:
      plan.columns.find(({ lookup }) => lookup?.target === plan.model && lookup.by.name === by)?.field.name ?? null,
    code: 'not_found',
    message: `No ${plan.model.name} has ${by} "${value}". A row of a group cannot wait, so put that record above it.`,
  }));
}

async function writeMembers({ tx, books, record }: Batch, members: Member[]): Promise<RowResult[]> {
  const ignoreBlanks = optionsOf(record).ignoreBlanks ?? false;
  const applyings = new Map<Plan, Applying>();
  for (const [plan, ofPlan] of Map.groupBy(members, (member) => member.plan)) {
    const rows = ofPlan.map(({ row }) => row);
    const waitingKeys = canWait(plan) ? await loadWaitingKeys(books, record, plan, rows) : undefined;
    applyings.set(plan, { plan, writer: await openWriter(tx, plan.model), ignoreBlanks, waitingKeys });
  }
  const written: { member: Member; result: RowResult; later: AfterHooks[] }[] = [];
  for (const member of members) {
    const { plan, row } = member;
    const later: AfterHooks[] = [];
    const applying = { ...(applyings.get(plan) as Applying), later };
    const apply = (rows: ReadRow[]) => Array.fromAsync(rows, (ready) => applyAlone(applying, ready));
    const [result] = (await withAttachments(tx, plan, record.package, [row], apply)) as [RowResult];
    const problems = problemsIn(result, member);
    if (problems) throw new Refused(member, problems);
    written.push({ member, result: { ...result, model: plan.model }, later });
  }
  const { notes } = tx.journal;
  for (const { member, result, later } of written) {
    const earlier = notes.length;
    for (const runAfterHooks of later) {
      const problems = await runAfterHooks();
      if (problems.length > 0) throw new Refused(member, problems);
    }
    result.warnings = [...(result.warnings ?? []), ...warningsIn(notes.slice(earlier))];
  }
  return written.map(({ result }) => result);
}

function failAll(members: Member[], { member: guilty, problems }: Refused): RowResult[] {
  const { row: number, line } = guilty.row.source;
  const message = `This row commits together with row ${number} on line ${line}, which failed.`;
  return members.map((member) => {
    const { plan, row } = member;
    const own = member === guilty ? problems : (row.problems ?? [{ column: null, code: 'group_failed', message }]);
    return { row, model: plan.model, outcome: 'failed', problems: underHeaders(plan, own) };
  });
}

/** Writes all of these rows or none. Their after-hooks run once all are written, and so can judge the whole. */
export async function applyGroup(batch: Batch, sources: SourceRow[], planOf: (row: SourceRow) => Plan) {
  const members: Member[] = [];
  for (const source of sources) {
    const plan = planOf(source);
    members.push({ plan, row: (await readRecordRows(batch, plan, [source]))[0] as ReadRow });
  }
  const last = members.at(-1);
  if (last?.row.source.joinsNext) return failAll(members, new Refused(last, [...(last.row.problems ?? []), DANGLING]));
  try {
    return await attempt(batch.tx, () => writeMembers(batch, members));
  } catch (error) {
    if (error instanceof Refused) return failAll(members, error);
    throw error;
  }
}
