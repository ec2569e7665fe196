import { loadActor } from '../../access/actors.ts';
import { withSession } from '../../db/session.ts';
import type { Tenant } from '../../db/tables.ts';
import { Refusal } from '../../errors.ts';
import type { Model } from '../../models/model.ts';
import { type Actor, can, systemActor, withEveryRight } from '../../records/actor.ts';
import type { Store, Tx } from '../../records/context.ts';
import { openWriter } from '../../records/save.ts';
import { lockModel, transact, txWith } from '../../records/tx.ts';
import { type IdRanges, idsIn } from '../../values/id-ranges.ts';
import { storeOutcomes } from '../apply/outcomes.ts';
import { OUTCOME_OF, type RowResult } from '../apply/row-result.ts';
import { endImport } from '../finish.ts';
import { hasRowsLeft, type ImportRecord, loadImport, rowsDone } from '../import-record.ts';
import { type History, loadHistory, type Step } from './history.ts';
import { type Reversal, reverseStep } from './reverse-step.ts';
import { demandReversal, modelOf } from './rights.ts';

const BATCH_MILLISECONDS = 400;
const SEGMENT_MILLISECONDS = 120_000;

/** The columns under which an undo lists the records that it left alone. */
export const UNDO_HEADER = ['model', 'id', 'label'];

/** Reverses steps from the cursor on, which counts those that are done, until all are or the time is up. */
export async function undoSegment(
  store: Store,
  tenant: Tenant,
  start: ImportRecord,
  signal?: AbortSignal,
): Promise<void> {
  const history = await withSession(store.pool, tenant, (session) => loadHistory(session, start.undoOf ?? 0));
  const deadline = performance.now() + SEGMENT_MILLISECONDS;
  for (let record: ImportRecord | undefined = start; record && hasRowsLeft(record) && performance.now() < deadline; ) {
    signal?.throwIfAborted();
    const expected: ImportRecord = record;
    record = await transact(store, systemActor(tenant), (tx) => commitReversals(tx, expected, history), start.model);
  }
}

/** As a batch of rows does, these steps commit with the cursor, and only if it is where the caller saw it. */
async function commitReversals(tx: Tx, expected: ImportRecord, history: History): Promise<ImportRecord | undefined> {
  const record = await loadImport(tx, expected.id, { lock: true });
  if (record.status !== 'RUNNING' || record.cursor !== expected.cursor) return undefined;
  const results: RowResult[] = [];
  const deadline = performance.now() + BATCH_MILLISECONDS;
  let { cursor } = record;
  try {
    const actor = await loadActor(tx, record.user);
    do {
      const step = history.steps.at(-1 - cursor) as Step;
      demandReversal(tx.catalog, actor, step);
      const model = modelOf(tx.catalog, step);
      for (const reversal of await reverse(tx, actor, history, record.undoOf ?? 0, step)) {
        if (!step.repeats?.has(reversal.id))
          results.push(resultOf(actor, model, reversal, rowsDone(record) + results.length + 1));
      }
    } while (++cursor < history.steps.length && performance.now() < deadline);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // The submitter has lost a right. What is undone stays so, and another undo can take the rest.
    const last =
      cursor > record.cursor ? (await storeOutcomes(tx, record, { results, cursor, withdrawn: 0 })).record : record;
    await endImport(tx, last, 'CANCELLED', error.message);
    return undefined;
  }
  return (await storeOutcomes(tx, record, { results, cursor, withdrawn: 0 })).record;
}

async function reverse(tx: Tx, actor: Actor, history: History, importId: number, step: Step): Promise<Reversal[]> {
  const model = modelOf(tx.catalog, step);
  if (model) {
    await lockModel(tx, model, 'exclusive');
    return reverseStep(
      await openWriter(txWith(tx, { actor: withEveryRight(actor) }), model),
      actor,
      history,
      importId,
      step,
    );
  }
  const query = tx.db
    .selectFrom('_undo_steps')
    .select('ids')
    .where('import', '=', importId)
    .where('step', '=', step.step);
  const problems =
    step.kind === 'create'
      ? undefined
      : [{ column: null, code: 'model_changed', message: 'Its model has been removed.' }];
  return Array.from(idsIn((await query.executeTakeFirstOrThrow()).ids as IdRanges), (id) => ({ id, problems }));
}

function resultOf(
  actor: Actor,
  model: Model | undefined,
  { id, found, change, problems }: Reversal,
  number: number,
): RowResult {
  const label = model && can(actor, 'GET', model.name) ? found?.[model.labelField.name] : undefined;
  const source = {
    row: number,
    line: number,
    position: number,
    cells: [model?.name ?? '', String(id), String(label ?? '')],
  };
  const row = { source, cells: [], deleting: false, malformed: false, problems, warnings: undefined };
  if (problems) return { row, outcome: 'skipped', problems };
  return { row, outcome: change ? OUTCOME_OF[change.kind] : 'unchanged', model, id: model && id, change };
}
