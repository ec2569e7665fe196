import type { Scalar } from '../../../models/model.ts';
import type { Tx } from '../../../records/context.ts';
import { matchRows } from '../../../records/find.ts';
import { applyRead, type Batch } from '../../apply/apply-plan.ts';
import type { RowResult } from '../../apply/row-result.ts';
import { lookupValues } from '../../apply/snapshot.ts';
import { enqueueWaiting, type SharedPlan, type StoredNeed, waitingKey } from '../../apply/waiting.ts';
import { type ReadRow, ROOT } from '../../plan/read-row.ts';
import type { SourceRow } from '../../source-row.ts';
import { readRecordRows } from './read-records.ts';

/** For each row, the records of the file's other models that it names and that are not there yet. */
async function needsOfOthers(tx: Tx, { columns, awaits }: SharedPlan, rows: ReadRow[]) {
  const needs = new Map<ReadRow, StoredNeed[]>();
  const hopeful = rows.filter(({ problems, source }) => !problems && !source.verdict);
  for (const [position, { lookup }] of columns.entries()) {
    if (!lookup || !awaits?.includes(lookup.target)) continue;
    const valuesOf = ({ cells }: ReadRow) => lookupValues(cells[position]).filter((value) => value !== ROOT);
    const values = [...new Set(hopeful.flatMap(valuesOf))];
    const search = { by: [lookup.by], tuples: values.map((value) => [value]), limit: 1, viewer: tx.actor };
    const found = await matchRows(tx, lookup.target, search);
    const missing = new Set<Scalar>(values.filter((_, index) => found[index]?.length === 0));
    for (const row of missing.size > 0 ? hopeful : []) {
      const own = valuesOf(row)
        .filter((value) => missing.has(value))
        .map((value): StoredNeed => [lookup.by.name, value, lookup.target.name]);
      if (own.length > 0) needs.set(row, [...(needs.get(row) ?? []), ...own]);
    }
  }
  return needs;
}

/**
 * Applies records of one plan, and may stop early. The engine lets a row wait for its own model; one whose
 * parent of another model is further down, or is waiting itself, is set aside here, with the later rows of its key.
 */
export async function applyRun(batch: Batch, plan: SharedPlan, sources: SourceRow[]): Promise<RowResult[]> {
  const rows = await readRecordRows(batch, plan, sources);
  const needs = await needsOfOthers(batch.tx, plan, rows);
  if (needs.size === 0) return applyRead(batch, plan, rows);

  const keys = new Set<string>();
  const ready = rows.filter((row) => {
    const key = row.problems ? undefined : waitingKey(plan, row);
    if (key === undefined) return !needs.has(row);
    if (needs.has(row)) keys.add(key);
    return !keys.has(key);
  });
  const applied = ready.length > 0 ? await applyRead(batch, plan, ready) : [];
  const resultOf = new Map(applied.map((result) => [result.row.source, result]));
  const firstLeft = ready[applied.length];
  const reached = firstLeft ? rows.slice(0, rows.indexOf(firstLeft)) : rows;
  const aside = reached.filter(({ source }) => !resultOf.has(source)).map((row) => ({ row, needs: needs.get(row) }));
  await enqueueWaiting(batch.books, batch.record, plan, aside);
  return reached.map((row) => resultOf.get(row.source) ?? { row, model: plan.model, outcome: 'waiting' });
}
