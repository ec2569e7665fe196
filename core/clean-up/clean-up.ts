import { purgeOrphanedComments } from '../comments/orphans.ts';
import type { Tenant } from '../db/tables.ts';
import { discardBrokenUploads } from '../files/stored-files.ts';
import { expireUndoData } from '../imports/undo/expire.ts';
import { daysAgo, type Limits } from '../limits.ts';
import { log } from '../log.ts';
import { MAIL_DAYS } from '../notifications/mail-outbox.ts';
import { systemActor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { transact } from '../records/tx.ts';
import { type Batch, deleteRows, lockExpired } from './batch.ts';
import { EXEC_RECORD_BATCHES } from './exec-records.ts';
import { purgeImportFiles, purgePackageFiles } from './uploads.ts';

const MESSAGES_AT_ONCE = 2000;

/** Commits one batch, and says whether there may be more. */
type Chore = (store: Store, tenant: Tenant) => Promise<boolean>;

function after(days: keyof Limits, batch: Batch): Chore {
  return (store, tenant) =>
    transact(store, systemActor(tenant), async (tx) => {
      // Others may be waiting for what this holds, and it can as well be done next time.
      await tx.client.query(`set local lock_timeout = '2s'`);
      return batch(tx, daysAgo(store.limits[days]));
    });
}

const purgeMessages: Batch = async (tx, cutoff) => {
  const expired = `"createdAt" < $1 and ("mailDueAt" is null or "createdAt" < now() - interval '${MAIL_DAYS} days')`;
  return deleteRows(tx, '_messages', await lockExpired(tx, '_messages', expired, cutoff, MESSAGES_AT_ONCE));
};

const CHORES: Record<string, Chore> = {
  'uploads of imports': after('uploadDays', purgeImportFiles),
  'files of packages': after('uploadDays', purgePackageFiles),
  'broken uploads': after('brokenUploadDays', discardBrokenUploads),
  'undo data': expireUndoData,
  ...Object.fromEntries(EXEC_RECORD_BATCHES.map(({ name, batch }) => [name, after('execRecordDays', batch)])),
  messages: after('messageDays', purgeMessages),
  comments: purgeOrphanedComments,
};

/** Removes all that a tenant has kept long enough. A chore that fails does not keep the others from their turn. */
export async function cleanUp(store: Store, tenant: Tenant, signal?: AbortSignal): Promise<void> {
  for (const [name, chore] of Object.entries(CHORES)) {
    try {
      for (let more = true; more && !signal?.aborted; ) more = await chore(store, tenant);
    } catch (error) {
      log.warn({ tenant: tenant.name, chore: name, error: String(error) }, 'old data could not be removed');
    }
  }
}
