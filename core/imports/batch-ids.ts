import type { Session } from '../db/session.ts';
import type { Page, Paging } from '../records/paging.ts';
import { type IdRanges, idsIn } from '../values/id-ranges.ts';
import { type ImportRecord, isDryRun } from './import-record.ts';

export const ID_OUTCOMES = ['created', 'updated', 'unchanged', 'deleted'] as const;
export type IdOutcome = (typeof ID_OUTCOMES)[number];

/** The records that one batch's rows came to: the import's own model's by outcome, and any others by model. */
export type BatchIds = Record<IdOutcome, IdRanges> & { others?: Record<string, IdRanges> };

export async function* batchIdsOf({ db }: Session, importId: number): AsyncGenerator<BatchIds> {
  for (let [round, cursor] = [0, 0]; ; ) {
    const page = await db
      .selectFrom('_import_batches')
      .selectAll()
      .where('import', '=', importId)
      .where((eb) => eb(eb.refTuple('round', 'cursor'), '>', eb.tuple(round, cursor)))
      .orderBy('round')
      .orderBy('cursor')
      .limit(50)
      .execute();
    if (page.length === 0) return;
    for (const batch of page) {
      yield batch.ids as BatchIds;
      ({ round, cursor } = batch);
    }
  }
}

/** The ids of the records of the import's own model with one outcome, in the order their rows were applied. */
export async function listIds(
  session: Session,
  record: ImportRecord,
  outcome: IdOutcome,
  paging: Paging,
): Promise<Page<number>> {
  const page: Page<number> = { items: [], total: 0 };
  if (outcome === 'created' && isDryRun(record)) return page;
  for await (const batch of batchIdsOf(session, record.id)) {
    for (const id of idsIn(batch[outcome])) {
      if (page.total++ >= paging.offset && page.items.length < paging.limit) page.items.push(id);
    }
  }
  return page;
}
