import type { Session } from '../../db/session.ts';
import type { Problem } from '../../errors.ts';
import type { Store } from '../../records/context.ts';
import { counted } from '../../values/wording.ts';
import { endImport, forgetOutcomes } from '../finish.ts';
import { type ImportRecord, updateImport } from '../import-record.ts';
import { stillOpen } from './open-rows.ts';
import { storeRows } from './outcomes.ts';
import { firstBatchRows } from './pace.ts';
import { batchesAfterCursor } from './row-source.ts';

const problems: Problem[] = [
  {
    column: null,
    code: 'atomic',
    message: 'This row was not written, because the import is atomic and another row is bad.',
  },
];

/** Ends an atomic import that had bad rows. They are failed, and every other row is skipped, so a retry takes them all. */
export async function endAsUndone(store: Store, session: Session, record: ImportRecord): Promise<void> {
  const { db, tenant } = session;
  const { id, total } = record;
  const failed = record.failed + record.skipped;
  await db
    .updateTable('_import_rows')
    .set({ outcome: 'failed' })
    .where('import', '=', id)
    .where('outcome', '=', 'skipped')
    .execute();
  await forgetOutcomes(session, record, 'failed');
  const size = firstBatchRows(store, record) * 10;
  for await (const batch of batchesAfterCursor(store, tenant, { ...record, round: 0, cursor: 0 }, () => size)) {
    const bad = await db
      .selectFrom('_import_rows')
      .select('row')
      .where('import', '=', id)
      .where('outcome', '=', 'failed')
      .where((eb) => eb.between('row', batch[0]?.row ?? 0, batch.at(-1)?.row ?? 0))
      .execute();
    const numbers = new Set(bad.map(({ row }) => row));
    const others = (record.retryOf === null ? batch : await stillOpen(session, record, batch)).filter(
      ({ row }) => !numbers.has(row),
    );
    await storeRows(
      session,
      record,
      others.map((source) => ({ row: { source, malformed: false }, outcome: 'skipped', problems, open: true })),
    );
  }
  const warnings = JSON.stringify([
    ...record.warnings,
    `Nothing was written: the import is atomic, and has ${counted(failed, 'bad row')}.`,
  ]);
  await endImport(
    session,
    await updateImport(session, id, { failed, skipped: total - failed, open: total, warnings }),
    'FAILED',
  );
}
