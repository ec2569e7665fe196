import { loadClientConnectConfig } from '@temporalio/envconfig';
import { type Core, createCore } from '../../core/core.ts';
import { limitsFrom } from '../../core/limits.ts';
import { settingsFrom } from '../../core/settings.ts';
import { malformedSetting } from '../../core/values/server-url.ts';
import { within } from '../../core/within.ts';
import { JobClient, type TemporalSettings } from '../../workflows/client.ts';
import { CommandError } from '../command-error.ts';
import { startPostgres } from '../embedded/postgres.ts';
import { startTemporal } from '../embedded/temporal.ts';
import type { Teardown } from './teardown.ts';

const OLDEST_POSTGRES = 15;
/** A server that hangs must not hold up a stop. The end of the process closes the connections too. */
const CLOSING_MILLISECONDS = 2000;

export interface Addresses {
  databaseUrl?: string;
  temporalAddress?: string;
  temporalUi?: string;
}

export interface Backends {
  core: Core;
  jobs: JobClient;
  temporal: TemporalSettings;
}

export function configuredAddresses(): Addresses {
  return {
    databaseUrl: process.env.DATABASE_URL || undefined,
    temporalAddress: process.env.TEMPORAL_ADDRESS || undefined,
  };
}

/** Starts the servers that no setting names. The caller holds the data folder. */
export async function startEmbedded(dataDir: string, teardown: Teardown): Promise<Addresses> {
  const { databaseUrl, temporalAddress } = configuredAddresses();
  const starts = [
    databaseUrl ? undefined : startPostgres(dataDir),
    temporalAddress ? undefined : startTemporal(dataDir),
  ] as const;
  teardown.add(() => Promise.allSettled(starts.map(async (start) => (await start)?.stop())));
  const [postgres, temporal] = await Promise.all(starts);
  return { databaseUrl: postgres?.url, temporalAddress: temporal?.address, temporalUi: temporal?.uiUrl };
}

function temporalSettings(embeddedAddress: string | undefined): TemporalSettings {
  const taskQueue = process.env.TEMPORAL_TASK_QUEUE || 'millrace';
  if (embeddedAddress) return { connection: { address: embeddedAddress }, namespace: 'default', taskQueue };
  try {
    const { connectionOptions, namespace = 'default' } = loadClientConnectConfig();
    return { connection: connectionOptions as TemporalSettings['connection'], namespace, taskQueue };
  } catch (error) {
    throw new CommandError(`The TEMPORAL_* settings cannot be used: ${causeOf(error)}.`);
  }
}

function workflowsUrl({ temporalUi }: Addresses, { namespace }: TemporalSettings): string | undefined {
  const given = temporalUi ?? process.env.MILLRACE_TEMPORAL_UI_URL;
  if (!given) return undefined;
  const url = URL.parse(given);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash)
    throw malformedSetting('MILLRACE_TEMPORAL_UI_URL', 'https://temporal.example, without a login or a query');
  return `${url.origin}${url.pathname.replace(/\/+$/, '')}/namespaces/${encodeURIComponent(namespace)}/workflows`;
}

function causeOf(error: unknown): string {
  const first = error instanceof AggregateError ? error.errors[0] : error;
  return (
    (first instanceof Error ? first.message : String(first)).split(/\n|\. Resolution note/)[0]?.replace(/\.$/, '') ?? ''
  );
}

async function checkDatabase(core: Core): Promise<void> {
  const { rows } = await core.pool
    .query(
      `select current_setting('server_version_num')::integer / 10000 as major, current_setting('server_encoding') as encoding`,
    )
    .catch((error: unknown) => {
      throw new CommandError(
        `Cannot reach PostgreSQL: ${causeOf(error)}. Check DATABASE_URL, or unset it to use the embedded one.`,
      );
    });
  const { major, encoding } = rows[0];
  if (major < OLDEST_POSTGRES || encoding !== 'UTF8') {
    throw new CommandError(
      `DATABASE_URL must name a UTF8 database on PostgreSQL ${OLDEST_POSTGRES} or later, not ${encoding} on ${major}.`,
    );
  }
}

/** Connects to both servers, the embedded ones where given. */
export async function connect(embedded: Addresses, teardown: Teardown): Promise<Backends> {
  const databaseUrl = embedded.databaseUrl ?? configuredAddresses().databaseUrl ?? '';
  if (!/^(postgres(ql)?|socket):/.test(databaseUrl)) {
    throw new CommandError('DATABASE_URL must look like postgres://user:password@host:5432/database.');
  }
  const temporal = temporalSettings(embedded.temporalAddress);
  const settings = { ...settingsFrom(process.env), workflowsUrl: workflowsUrl(embedded, temporal) };
  const core = createCore(databaseUrl, limitsFrom(process.env), settings);
  teardown.add(() => within(CLOSING_MILLISECONDS, core.close()));
  await checkDatabase(core);

  const jobs = new JobClient(temporal, core.pool);
  teardown.add(() => within(CLOSING_MILLISECONDS, jobs.close()));
  await jobs.check().catch((error: unknown) => {
    const place = `the namespace "${temporal.namespace}" of Temporal at ${temporal.connection.address}`;
    const cause = causeOf(error).replace(/^\d+ (DEADLINE_EXCEEDED|UNAVAILABLE).*/s, 'it does not answer');
    throw new CommandError(
      `Cannot reach ${place}: ${cause}. Check TEMPORAL_ADDRESS, or unset it to use the embedded one.`,
    );
  });
  return { core, jobs, temporal };
}
