import { hash } from 'node:crypto';
import { type Session, transaction } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import type { JobMessage } from '../jobs/open-jobs.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { counted, someOf } from '../values/wording.ts';
import { sealCell } from './apply/kept-content.ts';
import { demandOwnership } from './control.ts';
import { columnIndex } from './edited-column.ts';
import {
  familyOf,
  headerOf,
  type ImportRecord,
  isDryRun,
  loadVisibleImport,
  shapeOf,
  updateImport,
} from './import-record.ts';
import { openRowsOf } from './problem-rows.ts';
import { type Replacement, replaceInQueue } from './replacements.ts';
import { partOf } from './shape.ts';
import type { RowContent } from './source-row.ts';
import { createImport, demandWriteRight, earlierImport } from './submit.ts';

export interface RowEdit {
  row: number;
  /** New cell texts by header. */
  values: Record<string, string>;
}

export interface RetryRequest {
  edits?: RowEdit[];
  /** Made before the edits, so an edit of the same cell wins. */
  replacements?: Replacement[];
  idempotencyKey?: string;
}

export function retryImport(store: Store, actor: Actor, id: number, request: RetryRequest): Promise<ImportRecord> {
  return transaction(store.pool, actor.tenant, async (session) => {
    const record = await loadVisibleImport(session, actor, id);
    demandOwnership(actor, record);
    for (const model of record.reading?.parts ? record.reading.models : [record.model]) demandWriteRight(actor, model);
    const isSame = ({ retryOf, reading }: ImportRecord) =>
      retryOf === id && reading?.edits === digestOf(record, request);
    const earlier = await earlierImport(session, actor, request.idempotencyKey, isSame);
    return earlier ?? createRetry(session, actor, record, request, 'start');
  });
}

/** A new import of the rows that are open now. Each batch checks again, so overlapping retries apply a row once. */
export async function createRetry(
  session: Session,
  actor: Actor,
  record: ImportRecord,
  { edits = [], replacements = [], idempotencyKey }: RetryRequest,
  message: JobMessage | null,
): Promise<ImportRecord> {
  if (!record.finishedAt)
    throw new Refusal(
      'conflict',
      'import_not_ended',
      `Import ${record.id} has not ended yet. Wait for it, or cancel it.`,
    );
  if (isDryRun(record)) {
    throw new Refusal(
      'conflict',
      'nothing_to_retry',
      `Import ${record.id} is a dry run. Commit it, and retry the rows that fail then.`,
    );
  }
  if (record.undoOf !== null) {
    throw new Refusal(
      'conflict',
      'nothing_to_retry',
      `Import ${record.id} is an undo. To try it again, undo import ${record.undoOf} again.`,
    );
  }
  if (!record.reading) {
    throw new Refusal(
      'conflict',
      'nothing_to_retry',
      `Import ${record.id} ended before any row was read. Upload the file again.`,
    );
  }
  const { model, fileName, md5, header } = record;
  const options = JSON.stringify(record.options);
  const reading = JSON.stringify({ ...record.reading, edits: digestOf(record, { edits, replacements }) });
  const lineage = { retryOf: record.id, family: familyOf(record), package: record.package, idempotencyKey };
  const { id } = await createImport(
    session,
    actor,
    { model, fileName, md5, header, options, reading, ...lineage },
    message,
  );
  const { numInsertedOrUpdatedRows } = await session.db
    .insertInto('_import_queue')
    .columns(['import', 'round', 'position', 'row', 'line', 'content'])
    .expression((eb) =>
      eb
        .selectFrom(openRowsOf(session, record).as('open'))
        .select([eb.lit(id).as('import'), eb.lit(0).as('round'), 'row as position', 'row', 'line', 'content']),
    )
    .executeTakeFirstOrThrow();

  const replaced = await replaceInQueue(session, record, id, replacements);
  const settled: number[] = [];
  for (const edit of edits) if (!(await applyEdit(session, record, id, edit))) settled.push(edit.row);
  const warnings: string[] = [];
  if (settled.length > 0)
    warnings.push(`Edits were ignored for rows that an earlier retry settled: ${someOf(settled.map(String))}.`);
  else if (!numInsertedOrUpdatedRows)
    warnings.push(`Import ${record.id} has no open rows, so there was nothing to retry.`);
  const also = replacements.length > 0 ? ` and ${counted(replaced, 'replaced cell')}` : '';
  const note = `Retries import ${record.id} with ${counted(edits.length, 'edited row')}${also}.`;
  return updateImport(
    session,
    id,
    { total: Number(numInsertedOrUpdatedRows), warnings: JSON.stringify(warnings) },
    note,
  );
}

/** Secrets are left out, because a quick hash would let them be guessed. */
function digestOf(record: ImportRecord, { edits = [], replacements = [] }: RetryRequest): string {
  const header = headerOf(record);
  const cells = edits.flatMap(({ row, values }) =>
    Object.entries(values).map(([name, text]) => {
      // In a file with parts, a name's column depends on the row, and no column is secret.
      if (record.reading?.parts) return JSON.stringify([row, name.trim(), text]);
      const index = columnIndex(header, name);
      return JSON.stringify([row, index, record.reading?.secretColumns.includes(index) ? null : text]);
    }),
  );
  const swaps = replacements.map(({ column, from, to }) => JSON.stringify([column, from, to]));
  return hash('sha256', [...cells.sort(), ...swaps].join());
}

/** Whoever edits a row has seen it under the header, and means the cells that stand there. The rest is reported. */
function fitToHeader(content: RowContent, width: number): void {
  const extra = content.cells.splice(width).filter((cell) => cell.trim() !== '');
  const sentences = [
    extra.length > 0 &&
      `The edit dropped ${counted(extra.length, 'cell')} with no header: ${someOf(extra.map((cell) => quoted(cell)))}.`,
    content.fault &&
      `The edit took the row's cells as they stood, so check the record. The fault was: ${content.fault}`,
  ];
  content.dropped ??= sentences.filter(Boolean).join(' ') || undefined;
  content.fault = undefined;
}

/** Returns false for a row that was open once and is no longer. */
async function applyEdit(
  session: Session,
  record: ImportRecord,
  retryId: number,
  { row, values }: RowEdit,
): Promise<boolean> {
  const { db } = session;
  const place = { import: retryId, round: 0, position: row };
  const queued = await db
    .selectFrom('_import_queue')
    .select('content')
    .where((eb) => eb.and(place))
    .executeTakeFirst();
  if (!queued) {
    const once = db
      .selectFrom('_import_rows')
      .select('row')
      .where('import', '=', familyOf(record))
      .where('row', '=', row);
    if (await once.where('outcome', 'in', ['failed', 'skipped']).executeTakeFirst()) return false;
    throw new Refusal(
      'invalid',
      'invalid_edit',
      `Row ${row} is not among the rows that failed or were skipped. Rows count from 1, without the header.`,
    );
  }

  const content = queued.content as RowContent;
  const { header } = partOf(shapeOf(record), content);
  const cells = Object.entries(values).map(([name, text]) => [columnIndex(header, name), text] as const);
  if (cells.length > 0) fitToHeader(content, header.length);
  for (const [index, text] of cells) {
    while (content.cells.length < index) content.absent = [...(content.absent ?? []), content.cells.push('') - 1];
    content.absent = content.absent?.filter((each) => each !== index);
    content.cells[index] = text;
    delete content.hashes?.[index];
    content.quotedNulls = content.quotedNulls?.filter((each) => each !== index);
    if (record.reading?.secretColumns.includes(index)) await sealCell(content, index);
  }
  await db
    .updateTable('_import_queue')
    .set({ content: JSON.stringify(content) })
    .where((eb) => eb.and(place))
    .execute();
  return true;
}
