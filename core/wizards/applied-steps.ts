import type { Tx } from '../records/context.ts';
import type { Paging } from '../records/paging.ts';
import { loadOwnRun } from './run-record.ts';

/** The exec records of the actor's own run, for which they need no right to that model. */
export async function appliedSteps(tx: Tx, id: number, { limit, offset }: Paging) {
  await loadOwnRun(tx, id);
  const all = tx.db.selectFrom('DynamicWizardExecRecord').where('run', '=', id);
  const { total } = await all.select(tx.db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  const page = all.orderBy('id').limit(limit).offset(offset);
  const columns = ['id', 'step', 'status', 'nextStep', 'message', 'execLog', 'startedAt', 'finishedAt'] as const;
  return { items: await page.select(columns).execute(), total };
}
