import { tableIn } from '../db/session.ts';
import type { Tx } from '../records/context.ts';
import { type Batch, lockExpired } from './batch.ts';

/** Few, because each may be gigabytes. */
const FILES_AT_ONCE = 20;

/** A file is shared by a dry run and its commits, and by packages, their imports and attachments. The last to let go removes it. */
async function removeUnused(tx: Tx, released: { file: number }[]): Promise<void> {
  const files = [released.map(({ file }) => file)];
  const table = tableIn(tx, '_files');
  // Locked first, so that the check sees whoever was just then taking one.
  await tx.client.query(`select from ${table} where id = any($1) order by id for update`, files);
  const unused = ['_attachments', '_package_files', 'ImportRecord'].map(
    (holder) => `not exists (select from ${tableIn(tx, holder)} where file = f.id)`,
  );
  await tx.client.query(`delete from ${table} f where id = any($1) and ${unused.join(' and ')}`, files);
}

/** Retries and `failed.csv` work from the stored open rows. Only the commit of a dry run reads the file again. */
export const purgeImportFiles: Batch = async (tx, cutoff) => {
  const ids = await lockExpired(tx, 'ImportRecord', 'file is not null and "finishedAt" < $1', cutoff, FILES_AT_ONCE);
  const table = tableIn(tx, 'ImportRecord');
  const { rows } = await tx.client.query<{ file: number }>(`select file from ${table} where id = any($1)`, [ids]);
  await tx.client.query(`update ${table} set file = null where id = any($1)`, [ids]);
  await removeUnused(tx, rows);
  return ids.length > 0;
};

/** A retry of a seed file, by a person or by a reload, reads the files that its cells name from the first package. */
export const purgePackageFiles: Batch = async (tx, cutoff) => {
  const files = tableIn(tx, '_package_files');
  const isSettled = `"finishedAt" < $1
    and exists (select from ${files} where package = t.id)
    and not exists (
      select from ${tableIn(tx, 'ImportRecord')} i where package = t.id and (open > 0 or i."finishedAt" is null)
    )`;
  const [id] = await lockExpired(tx, '_packages', isSettled, cutoff, 1);
  if (id === undefined) return false;
  const { rows } = await tx.client.query<{ file: number }>(
    `delete from ${files} where package = $1 and path in (select path from ${files} where package = $1 limit $2)
     returning file`,
    [id, FILES_AT_ONCE],
  );
  await removeUnused(tx, rows);
  return true;
};
