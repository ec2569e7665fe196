import { loadActor } from '../access/actors.ts';
import { transaction, withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import { badFile, Refusal } from '../errors.ts';
import { readFile } from '../files/stored-files.ts';
import { counted } from '../models/spelling.ts';
import { systemActor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { ensureIndex } from '../records/indexes.ts';
import { refuseReadOnly } from '../records/save.ts';
import { transact } from '../records/tx.ts';
import { planFor } from './apply/batch.ts';
import { type ImportStep, nextStep } from './apply/segment.ts';
import { optionsBehindReport } from './failed-csv.ts';
import { endImport } from './finish.ts';
import { type ImportRecord, loadImport, type Reading, updateImport } from './import-record.ts';
import type { Plan } from './plan/plan.ts';
import { detectCsvFormat } from './read/csv-format.ts';
import { readCsvRecords } from './read/csv-records.ts';
import type { FileRecord, OpenBytes } from './read/records.ts';

export function headerIn(first: FileRecord | undefined): string[] {
  if (!first) throw badFile('The file is empty: it has no header row.');
  if (first.fault) throw badFile(`The header on line ${first.line} cannot be read. ${first.fault}`);
  return first.cells.map((cell) => cell.trim());
}

/** Reads the whole file once, so that a fault on its last line is found before its first is written. */
async function scan(open: OpenBytes, signal?: AbortSignal) {
  const format = await detectCsvFormat(open);
  const leading: FileRecord[] = [];
  let records = 0;
  for await (const chunk of readCsvRecords(open, format)) {
    signal?.throwIfAborted();
    leading.push(...chunk.slice(0, 2 - leading.length));
    records += chunk.length;
  }
  return { format, header: headerIn(leading[0]), firstRow: leading[1], total: records - 1 };
}

async function examine(store: Store, tenant: Tenant, record: ImportRecord, signal?: AbortSignal) {
  const { file } = record;
  const found = file === null ? undefined : await scan(() => readFile(store.pool, tenant, file), signal);
  return transact(store, systemActor(tenant), async (tx) => {
    tx.actor = await loadActor(tx, record.user);
    if (!found) return { plan: planFor(tx, record), findings: {} };
    const inherited = await optionsBehindReport(tx, record.model, found.header, found.firstRow);
    const [header, options] = [JSON.stringify(found.header), { ...inherited, ...record.options }];
    const plan = planFor(tx, { ...record, header, options });
    refuseReadOnly(plan.model);
    if (record.package === null && plan.columns.some(({ fromFile }) => fromFile)) {
      throw badFile('An (F) column names other files, which only a seed folder or a seed package can bring along.');
    }
    const secretColumns = plan.columns.filter(({ field }) => field.secret).map(({ index }) => index);
    const reading: Reading = {
      format: found.format,
      timeZone: options.timeZone ?? tenant.timeZone,
      secretColumns,
      inherited,
    };
    return { plan, findings: { header, total: found.total, reading: JSON.stringify(reading) } };
  });
}

async function ensureIndexes(store: Store, tenant: Tenant, { model, keys, columns }: Plan): Promise<void> {
  await withSession(store.pool, tenant, async (session) => {
    if (keys.length > 0)
      await ensureIndex(
        session,
        model,
        keys.map(({ field }) => field),
      );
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
  const result = await examine(store, tenant, submitted, signal).catch((error: unknown) => {
    if (error instanceof Refusal) return error;
    throw error;
  });
  if (!(result instanceof Refusal)) await ensureIndexes(store, tenant, result.plan);

  return transaction(store.pool, tenant, async (session) => {
    const record = await loadImport(session, id, { lock: true });
    if (record.startedAt || record.finishedAt) return nextStep(record);
    if (result instanceof Refusal)
      return nextStep(await endImport(session, { ...record, startedAt }, 'FAILED', result.message));
    const { plan, findings } = result;
    const changes = {
      ...findings,
      startedAt,
      status: record.status === 'PAUSED' ? 'PAUSED' : 'RUNNING',
      warnings: JSON.stringify([...record.warnings, ...plan.warnings]),
    };
    return nextStep(
      await updateImport(session, id, changes, `Started on ${counted(findings.total ?? record.total, 'row')}.`),
    );
  });
}
