// What waits in the database. It is read at each scrape, and is the same on every node.
import { Gauge, Registry } from 'prom-client';
import { qualified } from '../db/names.ts';
import type { Pool } from '../db/pool.ts';
import { PROBE_MILLISECONDS, probe } from '../db/probe.ts';
import type { Tenant } from '../db/tables.ts';
import { JOB_KINDS, type JobKind } from '../jobs/job-names.ts';
import { log } from '../log.ts';
import { within } from '../within.ts';

/** A query locks each table that it names, and PostgreSQL has room for only so many locks. */
const TENANTS_PER_QUERY = 25;

type Place = Pick<Tenant, 'id' | 'schema'>;

function unstarted({ id, schema }: Place, kind: JobKind, table: string, since: string, condition: string): string {
  return `select r."${since}" from millrace.open_jobs j join ${qualified(schema, table)} r on r.id = j.job
          where j.kind = '${kind}' and j.tenant = ${id} and ${condition}`;
}

/** For each outbox, a query for the time since which each of its items has been due. */
const OUTBOXES: Record<string, (tenant: Place) => string> = {
  jobs: (tenant) =>
    [
      unstarted(tenant, 'import', 'ImportRecord', 'dateCreated', `status = 'NOT_START'`),
      unstarted(tenant, 'action', 'DynamicActionExecRecord', 'dateCreated', `status = 'NOT_START'`),
      unstarted(tenant, 'seeds', '_packages', 'createdAt', `results = '[]'`),
    ].join(' union all '),
  deliveries: ({ schema }) => `
    select coalesce("dueAt", "occurredAt") from ${qualified(schema, '_deliveries')}
    where status = 'PENDING' and coalesce("dueAt" <= now(), true)
      and integration in (select id from ${qualified(schema, 'DynamicIntegration')} where active)`,
  // While mail is off, every message looks due.
  mail: ({ schema }) => `
    select "mailDueAt" from ${qualified(schema, '_messages')}
    where "mailDueAt" <= now() and (select "offSince" is null from ${qualified(schema, '_mail_switch')})`,
};

interface Waiting {
  outbox: string;
  items: number;
  seconds: number;
}

async function readBacklog(pool: Pool) {
  const open = await probe<{ kind: JobKind; jobs: number }>(
    pool,
    'select kind, count(*) as jobs from millrace.open_jobs group by kind',
  );
  const tenants = await probe<Place>(pool, 'select id, schema from millrace.tenants');
  const waiting: Waiting[] = [];
  while (tenants.length > 0) {
    const some = tenants.splice(0, TENANTS_PER_QUERY);
    const parts = Object.entries(OUTBOXES).map(
      ([outbox, dueIn]) => `
        select '${outbox}' as outbox, count(*) as items, coalesce(extract(epoch from now() - min(since)), 0)::float8 as seconds
        from (${some.map(dueIn).join(' union all ')}) due (since)`,
    );
    waiting.push(...(await probe<Waiting>(pool, parts.join(' union all '))));
  }
  return { open, waiting };
}

/** When the database does not answer, its gauges are left out: a stale value or a zero would say that all is well. */
export async function backlogMetrics(pool: Pool): Promise<Registry> {
  const registry = new Registry();
  const gauge = (name: string, help: string, ...labelNames: string[]) =>
    new Gauge({ name, help, labelNames, registers: [registry] });
  const backlog = await within(2 * PROBE_MILLISECONDS, readBacklog(pool)).catch((error: unknown) =>
    log.warn({ error: String(error) }, 'the backlog could not be measured'),
  );
  gauge('millrace_database_up', 'Whether this scrape could read the backlog from PostgreSQL').set(backlog ? 1 : 0);
  if (!backlog) return registry;

  const open = gauge('millrace_jobs_open', 'Jobs that have not ended, by kind', 'kind');
  for (const kind of JOB_KINDS) open.set({ kind }, backlog.open.find((row) => row.kind === kind)?.jobs ?? 0);
  const items = gauge('millrace_outbox_items', 'Jobs that have not started, and due deliveries and mails', 'outbox');
  const age = gauge('millrace_outbox_age_seconds', 'How long the oldest of them has been due', 'outbox');
  for (const outbox of Object.keys(OUTBOXES)) {
    const parts = backlog.waiting.filter((part) => part.outbox === outbox);
    items.set({ outbox }, 0);
    for (const part of parts) items.inc({ outbox }, part.items);
    age.set({ outbox }, Math.max(0, ...parts.map(({ seconds }) => seconds)));
  }
  return registry;
}
