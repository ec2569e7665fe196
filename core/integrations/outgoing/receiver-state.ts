import { sql } from 'kysely';
import { administrators } from '../../access/last-admin.ts';
import type { Session } from '../../db/session.ts';
import { modelNamed } from '../../models/catalog.ts';
import { notify } from '../../notifications/notify.ts';
import type { Tx } from '../../records/context.ts';
import { findRows } from '../../records/find.ts';
import { updateRecord } from '../../records/save.ts';
import type { Exchange } from '../exec-records.ts';
import { INTEGRATION } from '../integration-models.ts';
import type { Integration } from '../integrations.ts';
import { holdSeconds, isGone } from './retries.ts';

const STATES = '_integration_states';

/** Another activity is sending for the integration now. */
export class Superseded extends Error {}

export async function takeTurn({ db }: Session, integration: number): Promise<number> {
  const { turn } = await db
    .insertInto(STATES)
    .values({ integration })
    .onConflict((conflict) => conflict.column('integration').doUpdateSet({ turn: sql`_integration_states.turn + 1` }))
    .returning('turn')
    .executeTakeFirstOrThrow();
  return turn;
}

export function stateOf({ db }: Session, integration: number, { lock = false } = {}) {
  const query = db
    .selectFrom(STATES)
    .selectAll()
    .select(sql<boolean>`coalesce("heldUntil" > now(), false)`.as('isHeld'))
    .select(sql<number>`coalesce(extract(epoch from now() - "failingSince"), 0)::float8`.as('failingSeconds'))
    .select(sql<number>`coalesce(extract(epoch from now() - "failedAt"), 0)::float8`.as('quietSeconds'))
    .where('integration', '=', integration);
  return (lock ? query.forUpdate() : query).executeTakeFirst();
}

interface Wave {
  turn: number;
  exchanges: Exchange[];
  schedule: readonly number[];
  isDown: boolean;
}

export async function recordHealth(
  session: Session,
  { id, info }: Integration,
  { turn, exchanges, schedule, isDown }: Wave,
) {
  const state = await stateOf(session, id, { lock: true });
  if (state?.turn !== turn) throw new Superseded();
  const hasWorked = exchanges.some(({ status }) => status === 'SUCCESS');
  const failure = exchanges.findLast(({ status }) => status === 'FAILED');
  if (!failure && !(hasWorked && state.failingSince)) return;
  // Days in which nothing was tried are not days of failure.
  const isFresh = state.quietSeconds > Math.max(86_400, ...schedule.map((pause) => 2 * pause)) || !state.failingSince;
  const failingSeconds = hasWorked || isFresh ? 0 : state.failingSeconds;
  const isHopeless = failingSeconds >= info.disableAfterSeconds && state.failingSince;
  const hopeless = isHopeless ? `Every delivery has failed since ${isHopeless.toISOString()}.` : null;
  await session.db
    .updateTable(STATES)
    .set({
      failingSince: hasWorked ? null : isFresh ? sql`now()` : undefined,
      failedAt: sql`now()`,
      heldUntil:
        failure && isDown
          ? sql`now() + make_interval(secs => ${holdSeconds(failure, failingSeconds, schedule)})`
          : null,
      verdict: exchanges.some(isGone) ? 'The receiver answered 410 Gone.' : hopeless,
    })
    .where('integration', '=', id)
    .execute();
}

/** Carries out a verdict, and tells the administrators, once. */
export async function disable(tx: Tx, { id, name }: Integration): Promise<void> {
  const model = modelNamed(tx.catalog, INTEGRATION.name);
  // The record comes first, as it does for an administrator who makes it active.
  await findRows(tx, model, [id], { lock: true });
  const verdict = (await stateOf(tx, id, { lock: true }))?.verdict;
  if (!verdict) return;
  await updateRecord(tx, model, id, { active: false, disabledReason: verdict });
  await tx.db.updateTable(STATES).set({ verdict: null }).where('integration', '=', id).execute();
  const title = `The integration ${name} was disabled`;
  const body = `${verdict} Its events are kept, and are sent once you make it active again.`;
  for (const user of await administrators(tx)) await notify(tx, { user, title, body, link: `/api/integrations/${id}` });
}
