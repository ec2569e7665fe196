import type { Announcements } from '../db/announcements.ts';
import type { Pool } from '../db/pool.ts';
import type { Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { deleteAttachmentRecord } from '../files/attachment-model.ts';
import { openAttachment } from '../files/attachments.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { transact } from '../records/tx.ts';
import type { PackageJson } from '../seeds/package-json.ts';
import { reloadSeeds, type ServerSeeds } from '../seeds/reload-seeds.ts';
import { submitSeedZip } from '../seeds/submit-zip.ts';
import { awaitPackage } from '../seeds/watch-package.ts';
import { counted } from '../values/wording.ts';
import { PACKAGE_PARAMETER, RELOAD_SEEDS } from './built-in-actions.ts';
import type { Outcome } from './outcome.ts';
import type { Run } from './run-record.ts';

/** Submits the package of a built-in action. The zip may hold passwords, so it goes unless a record has it. */
export async function startSeeds(
  store: Store,
  actor: Actor,
  run: Pick<Run, 'action' | 'parameters'>,
  seeds: ServerSeeds,
): Promise<number> {
  if (run.action === RELOAD_SEEDS) return reloadSeeds(store, actor, seeds, { quiet: true });
  const { id } = JSON.parse(run.parameters)[PACKAGE_PARAMETER];
  const { bytes } = await openAttachment(store, actor, id);
  const seedPackage = await submitSeedZip(store, actor, { bytes, environment: seeds.environment, quiet: true });
  await transact(store, actor, (tx) => deleteAttachmentRecord(tx, id)).catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
  });
  return seedPackage;
}

function lineFor({ fileName, unchanged, import: job }: PackageJson['files'][number]): string {
  if (!job) return `${fileName}: ${unchanged ? 'unchanged' : 'not loaded'}`;
  return `${fileName}: ${job.status}, import ${job.id}${job.error ? `. ${job.error}` : ''}`;
}

function outcomeOfPackage({ status, files, error }: PackageJson): Outcome {
  const unchanged = files.filter((file) => file.unchanged).length;
  const loaded = files.filter((file) => file.import?.status === 'SUCCESS').length;
  const execResult = `${counted(files.length, 'file')}: ${loaded} loaded, ${unchanged} unchanged, ${files.length - loaded - unchanged} with problems.`;
  if (status === 'SUCCESS') return { status, execResult };
  const message = error ?? 'Some files did not load in full. The log names them.';
  return { status: status === 'FAILED' ? status : 'SUCCESS_WITH_WARNING', execResult, message };
}

export async function awaitSeeds(
  core: { pool: Pool; announcements: Announcements },
  tenant: Tenant,
  id: number,
  { signal, log }: { signal: AbortSignal; log(line: string): void },
): Promise<Outcome> {
  const report = await awaitPackage(core, tenant, id, signal);
  signal.throwIfAborted();
  for (const line of [...report.files.map(lineFor), ...report.warnings]) log(line);
  return outcomeOfPackage(report);
}
