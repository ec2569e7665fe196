import { lock } from '../db/locks.ts';
import { tableIn } from '../db/session.ts';
import type { Change } from './change.ts';
import type { Tx } from './context.ts';
import { refusalFor } from './refusals.ts';

/** Refuses changes that have put a record of this model below itself, by way of `parent`. */
export async function refuseCircles(tx: Tx, model: string, changes: Change[], code = 'parent_cycle'): Promise<void> {
  const moved = changes.flatMap(({ before, after }) =>
    after?.parent && after.parent !== before?.parent ? after.id : [],
  );
  if (moved.length === 0) return;
  // Two moves that are each harmless can close a circle together.
  await lock(tx, `parents/${tx.tenant.id}/${model}`);
  const table = tableIn(tx, model);
  const { rowCount } = await tx.client.query(
    `with recursive above(start, id) as (
       select id, parent from ${table} where id = any($1)
       union select above.start, t.parent from above join ${table} t using (id)
     ) select from above where id = start limit 1`,
    [moved],
  );
  const message = `A record of ${model} cannot be below itself. Choose another parent.`;
  if (rowCount) throw refusalFor([{ column: 'parent', code, message }]);
}
