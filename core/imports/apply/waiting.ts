import { hash } from 'node:crypto';
import { copyRows } from '../../db/copy.ts';
import { type Session, tableIn } from '../../db/session.ts';
import { queryText } from '../../db/text-query.ts';
import type { Field, Model } from '../../models/model.ts';
import type { ImportRecord } from '../import-record.ts';
import type { Plan } from '../plan/plan.ts';
import { BLANK, type ReadRow, ROOT } from '../plan/read-row.ts';
import type { Rows } from './applying.ts';
import { keptContent } from './kept-content.ts';
import type { Need } from './resolve-lookups.ts';

/** A need as it is stored, since a file may have rows of several models. */
export type StoredNeed = [...need: Need, model: string];

/** A plan that may not be its file's only one. */
export interface SharedPlan extends Plan {
  /** The fields by which any of the file's plans looks this model up. */
  soughtBy?: Field[];
  /** The file's other models that rows of this one refer to. */
  awaits?: Model[];
  /** Whether rows of this model may wait, under any of the plans. */
  mayWait?: boolean;
}

function soughtFields({ model, columns, soughtBy }: SharedPlan): Field[] {
  return soughtBy ?? columns.flatMap(({ lookup }) => (lookup?.target === model ? [lookup.by] : []));
}

/** Only a row that looks up a model of its file can be waiting for another row. */
export function canWait(plan: SharedPlan): boolean {
  return plan.mayWait ?? soughtFields(plan).length > 0;
}

/** A row's key as its cells give it, which is known even while a lookup in it has no match. */
export function waitingKey({ model, columns, keys }: Plan, { cells }: ReadRow): string | undefined {
  if (keys.length === 0) return undefined;
  const values = keys.map((key) => cells[columns.indexOf(key)]);
  const text =
    model.name + JSON.stringify(values.map((value) => (value === ROOT ? {} : value === BLANK ? null : value)));
  return text.length > 200 ? hash('sha256', text) : text;
}

/** Rows wait in the round after the one that is running. */
export async function loadWaitingKeys(session: Session, record: ImportRecord, plan: Plan, rows: Rows) {
  if (record.waiting === 0) return new Set<string>();
  const query = `
    select k from unnest($3::text[]) k,
    lateral (select from ${tableIn(session, '_import_queue')} where import = $1 and round = $2 and key = k limit 1) q`;
  const found = await queryText(session, query, [
    record.id,
    record.round + 1,
    rows.slice(0, rows.length).map((row) => waitingKey(plan, row)),
  ]);
  return new Set(found.map(([key]) => key ?? ''));
}

/** The values by which other rows could find this row's record. */
function provisions(plan: Plan, { cells, deleting }: ReadRow): StoredNeed[] {
  const sought = soughtFields(plan);
  return plan.columns.flatMap(({ field }, position): StoredNeed[] => {
    const cell = cells[position];
    const isSought = sought.includes(field);
    return isSought && !deleting && cell !== undefined && typeof cell !== 'symbol' && !Array.isArray(cell)
      ? [[field.name, cell, plan.model.name]]
      : [];
  });
}

export async function enqueueWaiting(
  session: Session,
  record: ImportRecord,
  plan: Plan,
  waiting: { row: ReadRow; needs?: (Need | StoredNeed)[] }[],
) {
  const entries = await Promise.all(
    waiting.map(async ({ row, needs = [] }) => ({
      import: record.id,
      round: record.round + 1,
      position: row.source.row,
      row: row.source.row,
      line: row.source.line,
      content: await keptContent(record, row),
      key: waitingKey(plan, row),
      needs: JSON.stringify(needs.map(([field, value, model = plan.model.name]): StoredNeed => [field, value, model])),
      provides: JSON.stringify(provisions(plan, row)),
    })),
  );
  if (entries[0]) await copyRows(session, tableIn(session, '_import_queue'), Object.keys(entries[0]), entries);
}
