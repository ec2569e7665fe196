import { tableIn } from '../db/session.ts';
import { deleteUnattached } from '../files/seed-attachments.ts';
import { ATTACHMENT_MODEL } from '../models/model.ts';
import { type Batch, deleteRows, lockExpired } from './batch.ts';

const RECORDS_AT_ONCE = 500;

/** Gives a table's name for SQL. */
type Named = (table: string) => string;

interface ExecRecords {
  table: string;
  /** The condition that the record `t` may go, where `$1` is the cutoff. */
  expired(named: Named): string;
  /** A query for the `id` of each attachment that the records with the ids `$1` made themselves. */
  ownFiles?(named: Named): string;
}

const RUNS = 'DynamicActionExecRecord';

const EXEC_RECORDS: ExecRecords[] = [
  {
    table: 'DynamicObjectHookExecRecord',
    expired: (named) => `"dateCreated" < $1
      and not exists (select from ${named('ImportRecord')} where id = t.import and "finishedAt" is null)`,
  },
  {
    table: RUNS,
    // A tuning reads the run that it tunes. A run that has yet to end may have been given this one's download.
    expired: (named) => `"finishedAt" < $1
      and not exists (select from ${named(RUNS)} where "tuningOf" = t.id and coalesce("finishedAt" >= $1, true))
      and not exists (
        select from ${named(RUNS)} where "finishedAt" is null and parameters ~ ('\\m' || t.download || '\\M')
      )`,
    // A script may also hand out a file that was there before it, which is someone else's to delete.
    ownFiles: (named) => `
      select f.id from ${named(RUNS)} t
      join ${named(ATTACHMENT_MODEL)} f on f.id = t.download join ${named('_attachments')} a on a.id = f.id
      where t.id = any($1) and a.seed is null and a."user" is not distinct from t."user"
      and f."dateCreated" between t."startedAt" and t."finishedAt"`,
  },
  { table: 'DynamicIntegrationExecRecord', expired: () => '"dateCreated" < $1' },
  { table: '_deliveries', expired: () => `status <> 'PENDING' and "triedAt" < $1` },
  // The exec records of its steps go with it.
  { table: '_wizard_runs', expired: () => '"finishedAt" < $1' },
];

function batchOf({ table, expired, ownFiles }: ExecRecords): Batch {
  return async (tx, cutoff) => {
    const named: Named = (name) => tableIn(tx, name);
    const ids = await lockExpired(tx, table, expired(named), cutoff, RECORDS_AT_ONCE);
    const files = ownFiles ? (await tx.client.query<{ id: number }>(ownFiles(named), [ids])).rows : [];
    await deleteRows(tx, table, ids);
    await deleteUnattached(tx, [...new Set(files.map(({ id }) => id))]);
    return ids.length > 0;
  };
}

export const EXEC_RECORD_BATCHES = EXEC_RECORDS.map((entry) => ({ name: entry.table, batch: batchOf(entry) }));
