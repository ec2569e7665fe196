// Triggers note in _record_counts how many records each statement adds or removes, so a total needs no scan.
import { unlessRunning } from '../db/locks.ts';
import { qualified } from '../db/names.ts';
import { type Session, tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import type { Model } from './model.ts';

function countsIn({ tenant }: Session): string {
  return qualified(tenant.schema, '_record_counts');
}

/** One row for each model in `notes`. */
function totalsOf(notes: string): string {
  return `select max(id) as id, model, sum(records) as records
    from (select *, max(id) filter (where afresh) over (partition by model) as start from ${notes}) note
    where id >= coalesce(start, 0) group by model`;
}

export async function keepCount(session: Session, model: Model): Promise<void> {
  const table = tableIn(session, model.name);
  await session.client.query(`select ${qualified(session.tenant.schema, '_keep_count')}($1)`, [table]);
}

/** What count(*) would give in this transaction. */
export function countRecords(session: Session, model: Model): Promise<number> {
  const table = tableIn(session, model.name);
  // The tables of jobs come from migrations, and have no such triggers.
  if (model.readOnly) return queryCount(session, `select count(*) from ${table}`);
  const notes = `${countsIn(session)} where model = $1::regclass`;
  return queryCount(session, `select records from (${totalsOf(notes)}) total`, [table]);
}

/**
 * Replaces each model's notes by their sum, or by nothing if that is 0, as it is for a removed model. The sum keeps
 * the id of its last note, so a truncate that has not committed yet still voids it.
 */
export function foldCounts(session: Session): Promise<void> {
  const counts = countsIn(session);
  return unlessRunning(session, `counts/${session.tenant.id}`, async () => {
    await session.client.query(`
      with folded as (
        delete from ${counts}
        where model in (select model from ${counts} group by model having count(*) > 1 or sum(records) = 0)
        returning *
      )
      insert into ${counts} (id, model, records) select * from (${totalsOf('folded')}) total where records <> 0`);
  });
}
