import type { Selectable } from 'kysely';
import { afterCommit, type Session, tableIn } from '../../db/session.ts';
import type { Tables } from '../../db/tables.ts';
import { log } from '../../log.ts';
import { deliveryAttempts } from '../../metrics/instruments.ts';

const MOST_BYTES = 8 * 1024 ** 2;

export type Delivery = Selectable<Tables['_deliveries']>;
export type Due = Omit<Delivery, 'integration' | 'status' | 'dueAt' | 'triedAt' | 'message'>;

/** What an attempt makes of a delivery. */
export interface Settled extends Pick<Delivery, 'id' | 'status' | 'failures'> {
  message?: string;
  retryInSeconds?: number;
}

export function webhookIdOf({ webhookId }: Pick<Delivery, 'webhookId'>): string {
  return `msg_${webhookId.replaceAll('-', '')}`;
}

/** The condition that `d` is not behind an event of the same record that waits for a retry. */
function isFree(table: string, waiting = 'e."dueAt" > now()'): string {
  return `not exists (
    select from ${table} e where (e.integration, e.model, e.record) = (d.integration, d.model, d.record)
    and e.id < d.id and e."dueAt" is not null and ${waiting} offset 0)`;
}

/**
 * The oldest events that may be sent. A record's writers hold its row until they commit, so its events' ids are in the
 * order of its changes, and each that is given here comes with all that are before it.
 */
export async function dueDeliveries(session: Session, integration: number, most: number): Promise<Due[]> {
  const table = tableIn(session, '_deliveries');
  const { rows } = await session.client.query<Due>(
    `select id, "webhookId", model, "modelName", record, event, data, "occurredAt", attempts, failures, request from (
       select *, sum(octet_length(data)) over (order by id) - octet_length(data) as ahead from (
         select * from ${table} d
         where integration = $1 and status = 'PENDING' and coalesce("dueAt" <= now(), true) and ${isFree(table)}
         order by id limit $2
       ) due
     ) sized where ahead < ${MOST_BYTES} order by id`,
    [integration, most],
  );
  return rows;
}

/** The milliseconds until something may be sent, or null if nothing is pending. */
export async function timeToNext(session: Session, integration: number): Promise<number | null> {
  const table = tableIn(session, '_deliveries');
  const { rows } = await session.client.query<{ milliseconds: number | null }>(
    `select ceil(1000 * extract(epoch from next - now()))::bigint as milliseconds from coalesce(
       (select "heldUntil" from ${tableIn(session, '_integration_states')} where integration = $1 and "heldUntil" > now()),
       (select min(greatest("dueAt", now())) from ${table} d
        where integration = $1 and status = 'PENDING' and ${isFree(table, 'true')})
     ) next`,
    [integration],
  );
  return rows[0]?.milliseconds ?? null;
}

export async function settleDeliveries(session: Session, settled: Settled[]): Promise<void> {
  await session.client.query(
    `update ${tableIn(session, '_deliveries')} d
     set status = s.status, failures = s.failures, message = s.message, attempts = attempts + 1, "triedAt" = now(),
       "dueAt" = now() + make_interval(secs => "retryInSeconds"), request = case when s.status = 'PENDING' then request end
     from json_to_recordset($1) s(id bigint, status text, failures integer, message text, "retryInSeconds" float8)
     where d.id = s.id and d.id = any($2)`,
    [JSON.stringify(settled), settled.map(({ id }) => id)],
  );
  afterCommit(session, () => {
    const counts = [...Map.groupBy(settled, ({ status }) => status)].map(
      ([status, { length }]) => [status, length] as const,
    );
    for (const [status, count] of counts) deliveryAttempts.inc({ status }, count);
    log.info({ deliveries: Object.fromEntries(counts) }, 'deliveries attempted');
  });
}
