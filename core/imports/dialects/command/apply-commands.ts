import { applyRead, type Batch, readRows, withWaiting } from '../../apply/apply-plan.ts';
import { ROW_ORDER_MILLISECONDS } from '../../apply/apply-rows.ts';
import type { DirectedRow } from '../../apply/intent.ts';
import type { RowResult } from '../../apply/row-result.ts';
import { canWait } from '../../apply/waiting.ts';
import type { Plan } from '../../plan/plan.ts';
import { BLANK } from '../../plan/read-row.ts';
import { amended, type SourceRow } from '../../source-row.ts';
import { commandOf, directed } from './commands.ts';
import type { FilePlan } from './file-plan.ts';
import type { Part } from './identify.ts';
import { spanningApplier } from './spanning-row.ts';

/** Rows in a sequence that have one table and the same plan, or else a single row with several tables. */
type Run = { plan: Plan; rows: DirectedRow[] } | { parts: Part[] };

export async function applyCommands(batch: Batch, file: FilePlan, sources: SourceRow[]): Promise<RowResult[]> {
  const runs = runsOf(file, await readParts(batch, file, sources));
  const applySpanning = spanningApplier(batch, file);
  const deadline = performance.now() + ROW_ORDER_MILLISECONDS;
  const results: RowResult[][] = [];
  for (const run of runs) {
    const done = 'parts' in run ? [await applySpanning(batch, run.parts)] : await applyRead(batch, run.plan, run.rows);
    results.push(done);
    if (('rows' in run && done.length < run.rows.length) || performance.now() > deadline) break;
    batch = withWaiting(batch, done);
  }
  return results.flat();
}

function isFilled({ columns }: Plan, { cells, hashes }: SourceRow): boolean {
  return columns.some(({ index }) => cells[index]?.trim() || hashes?.[index]);
}

/** Each row's parts, parents first. */
async function readParts(batch: Batch, file: FilePlan, sources: SourceRow[]): Promise<Part[][]> {
  const { plans } = file;
  const last = plans.at(-1) as Plan;
  // A row that cannot be read fails once, under a plan that knows to keep its secret out of the message.
  const fallback = plans.find(({ columns }) => columns.some(({ field }) => field.secret)) ?? last;
  const entries = sources.map((source) => {
    const filled = plans.filter((plan) => isFilled(plan, source));
    const tables = filled.length === 0 || source.fault ? [fallback] : filled;
    return { source, tables, command: commandOf(file, source, filled), parts: [] as Part[] };
  });
  for (const plan of plans) {
    const own = entries.filter(({ tables }) => tables.includes(plan));
    // Waiting rows are ordered by the import's own model, so a parent table's lookups do not wait.
    const given = own.map(
      ({ source }): SourceRow => (plan === last ? source : amended(source, { verdict: 'missing' })),
    );
    const rows = await readRows(batch, plan, given);
    for (const [index, { command, parts }] of own.entries())
      parts.push({ plan, row: directed(plan, rows[index] as DirectedRow, command) });
  }
  return entries.map(({ parts }) => (parts[0]?.row.malformed ? parts.slice(0, 1) : parts));
}

/** New records whose identifiers are empty are not one record, so they must not wait behind each other. */
function sharesNoKey({ plan, row }: Part): boolean {
  if (row.intent?.seeks || plan.keys.length === 0 || !canWait(plan)) return false;
  return plan.columns.every(({ key }, position) => !key || (row.cells[position] ?? BLANK) === BLANK);
}

function runsOf({ plans }: FilePlan, rows: Part[][]): Run[] {
  const keyless = new Map(plans.map((plan): [Plan, Plan] => [plan, { ...plan, keys: [] }]));
  const runs: Run[] = [];
  for (const parts of rows) {
    const last = parts.at(-1) as Part;
    if (sharesNoKey(last)) last.plan = keyless.get(last.plan) as Plan;
    const { plan, row } = last;
    const current = runs.at(-1);
    if (parts.length > 1) runs.push({ parts });
    else if (current && 'plan' in current && current.plan === plan) current.rows.push(row);
    else runs.push({ plan, rows: [row] });
  }
  return runs;
}
