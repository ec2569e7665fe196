import { loadActor } from '../access/actors.ts';
import { lender, transaction, withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { orRefusal, Refusal } from '../errors.ts';
import type { Store } from '../records/context.ts';
import { ensureIndex } from '../records/indexes.ts';
import { transact } from '../records/tx.ts';
import { counted } from '../values/wording.ts';
import { type ImportStep, nextStep } from './apply/segment.ts';
import { layoutFor } from './dialects/dialects.ts';
import { examineFile } from './examine.ts';
import { endImport } from './finish.ts';
import { type ImportRecord, loadImport, updateImport } from './import-record.ts';
import { keyFields, type Plan } from './plan/plan.ts';
import { storedSource } from './read/stored-source.ts';
import { fileMayHoldSecrets } from './secrets.ts';
import { loadHistory } from './undo/history.ts';

async function examine(store: Store, tenant: Tenant, record: ImportRecord, signal?: AbortSignal) {
  const lend = lender(store.pool, tenant);
  const actor = await lend((session) => loadActor(session, record.user));
  const { undoOf } = record;
  if (undoOf !== null) {
    return {
      plans: [],
      warnings: [],
      findings: { total: (await lend((session) => loadHistory(session, undoOf))).records },
    };
  }
  if (record.file === null) {
    const { plans } = await transact(store, actor, (tx) => layoutFor(tx, record));
    return { plans, warnings: plans.flatMap((plan) => plan.warnings), findings: {} };
  }
  const source = await storedSource(lend, record.file);
  const { model, options } = record;
  const { shape, reading, total, ...found } = await examineFile(store, actor, {
    source,
    model,
    options,
    inPackage: record.package !== null,
    signal,
  });
  return {
    ...found,
    findings: { model: shape.model, header: JSON.stringify(shape.header), total, reading: JSON.stringify(reading) },
  };
}

async function ensureIndexes(store: Store, tenant: Tenant, plan: Plan): Promise<void> {
  const { model, keys, columns } = plan;
  await withSession(store.pool, tenant, async (session) => {
    if (keys.length > 0) await ensureIndex(session, model, keyFields(plan));
    for (const { lookup } of columns) if (lookup) await ensureIndex(session, lookup.target, [lookup.by]);
  });
}

/** Settles how to read the file and starts the import, or refuses the file. No record is written either way. */
export async function inspectImport(
  store: Store,
  tenant: Tenant,
  id: number,
  signal?: AbortSignal,
): Promise<ImportStep> {
  const submitted = await withSession(store.pool, tenant, (session) => loadImport(session, id));
  if (nextStep(submitted) !== 'inspect') return nextStep(submitted);
  const startedAt = new Date();
  const result = await orRefusal(() => examine(store, tenant, submitted, signal));
  if (!(result instanceof Refusal)) for (const plan of result.plans) await ensureIndexes(store, tenant, plan);

  return transaction(store.pool, tenant, async (session) => {
    const record = await loadImport(session, id, { lock: true });
    if (record.startedAt || record.finishedAt) return nextStep(record);
    if (result instanceof Refusal) {
      // A refusal may quote the file, and a message may leave by mail.
      const isDelicate = fileMayHoldSecrets(await store.catalogs.current(session), record);
      const told = isDelicate ? 'The file was refused. The import says why.' : result.message;
      return nextStep(await endImport(session, { ...record, startedAt }, 'FAILED', result.message, told));
    }
    const { warnings, findings } = result;
    const changes = {
      ...findings,
      startedAt,
      status: record.status === 'PAUSED' ? 'PAUSED' : 'RUNNING',
      warnings: JSON.stringify([...record.warnings, ...warnings]),
    };
    return nextStep(
      await updateImport(session, id, changes, `Started on ${counted(findings.total ?? record.total, 'row')}.`),
    );
  });
}
