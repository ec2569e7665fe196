import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../../errors.ts';
import { allowAttaching } from '../../files/attach-rule.ts';
import { findAttachments } from '../../files/attachment-model.ts';
import { deleteUnattached, seedAttachment } from '../../files/seed-attachments.ts';
import { idList, idsOf } from '../../models/model.ts';
import type { Tx } from '../../records/context.ts';
import { quoted, Unreadable } from '../../values/unreadable.ts';
import type { Column } from '../plan/column.ts';
import type { Plan } from '../plan/plan.ts';
import { packageFinder } from '../plan/pulled-files.ts';
import { addProblem, type ReadRow } from '../plan/read-row.ts';
import type { Rows } from './applying.ts';
import type { DirectedRow } from './intent.ts';
import type { RowResult } from './row-result.ts';
import { Snapshot } from './snapshot.ts';
import { waitingKey } from './waiting.ts';

/** It may stop early. No row after those that it answers for may then be applied. */
type Apply = (rows: ReadRow[]) => Promise<RowResult[]>;

interface FileCell {
  row: DirectedRow;
  position: number;
  column: Column;
  paths: string[];
}

function fileCells({ columns }: Plan, row: ReadRow): FileCell[] {
  return columns.flatMap((column, position) => {
    const cell = row.cells[position];
    return column.attaches && Array.isArray(cell) ? [{ row, position, column, paths: cell.map(String) }] : [];
  });
}

/** Turns the paths in FILE cells into attachments for `apply`, and leaves none behind that no record took. */
export function withAttachments<Given extends Rows>(
  tx: Tx,
  plan: Plan,
  packageId: number | null,
  given: Given,
  apply: (rows: Given | ReadRow[]) => Promise<RowResult[]>,
) {
  if (!plan.columns.some(({ attaches }) => attaches)) return apply(given);
  const rows = given.slice(0, given.length);
  return packageId === null ? applyUpload(tx, plan, rows, apply) : applySeeds(tx, plan, packageId, rows, apply);
}

async function applySeeds(tx: Tx, plan: Plan, packageId: number, rows: ReadRow[], apply: Apply): Promise<RowResult[]> {
  const find = await packageFinder(tx, packageId);
  const created: number[] = [];
  const attach = async (path: string): Promise<number | Unreadable> => {
    const file = find(path);
    if (file instanceof Unreadable) return file;
    try {
      const { id, isNew } = await seedAttachment(tx, path, file);
      if (isNew) created.push(id);
      return id;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return new Unreadable(error.code, `The file ${quoted(path)} cannot be attached. ${error.message}`);
    }
  };

  const byPath = new Map<string, number | Unreadable>();
  for (const { row, position, column, paths } of rows.flatMap((each) => fileCells(plan, each))) {
    const ids: number[] = [];
    for (const path of paths) {
      const result = byPath.get(path) ?? (await attach(path));
      byPath.set(path, result);
      if (result instanceof Unreadable) addProblem(row, column.field.name, result);
      else ids.push(result);
    }
    row.cells[position] = column.field.list ? idList(ids) : ids[0];
  }
  allowAttaching(
    tx.actor,
    byPath.values().filter((result) => typeof result === 'number'),
  );
  const results = await apply(rows);
  await deleteUnattached(tx, created);
  return results;
}

/** A row that names its record's files must see what earlier rows did to that record, so it starts a new run. */
async function applyUpload(tx: Tx, plan: Plan, rows: ReadRow[], apply: Apply): Promise<RowResult[]> {
  const runs: ReadRow[][] = [[]];
  const keys = new Set<string | undefined>();
  for (const row of rows) {
    const key = waitingKey(plan, row);
    if (key !== undefined && keys.has(key) && fileCells(plan, row).length > 0) {
      runs.push([]);
      keys.clear();
    }
    keys.add(key);
    runs.at(-1)?.push(row);
  }
  const results: RowResult[][] = [];
  for (const run of runs) {
    await keepNamedFiles(tx, plan, run);
    const done = await apply(run);
    results.push(done);
    if (done.length < run.length) break;
  }
  return results.flat();
}

/** An upload brings no files, so a cell can only name those that its record has already. */
async function keepNamedFiles(tx: Tx, plan: Plan, rows: ReadRow[]): Promise<void> {
  const cells = rows.flatMap((row) => fileCells(plan, row));
  if (cells.length === 0) return;
  const snapshot = await Snapshot.read(tx, plan, rows);
  const held = ({ row, column }: FileCell) => {
    const key = snapshot.keyOf(row);
    const matches = (key && snapshot.match(key)?.rows) ?? [];
    // What one record holds says nothing of the others that the row would change.
    return row.intent?.changesAll && matches.length > 1 ? [] : idsOf(matches[0]?.[column.field.name]);
  };
  const names = new Map((await findAttachments(tx, idList(cells.flatMap(held)))).map(({ id, name }) => [id, name]));
  for (const cell of cells) {
    const { row, position, column, paths } = cell;
    row.cells[position] = paths.length === 0 ? null : undefined;
    const current = held(cell).map((id) => names.get(id));
    if (paths.length === 0 || isDeepStrictEqual(current.sort(), paths.sort())) continue;
    const path = paths.find((each) => !current.includes(each)) ?? paths[0] ?? '';
    const message = `${quoted(path)} names a file, which only a seed folder or a seed package can bring along. Upload it to POST /api/files and give its id in a column ${column.field.name}.id, or remove this column.`;
    addProblem(row, column.field.name, new Unreadable('file_not_uploaded', message));
  }
}
