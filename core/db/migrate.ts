import { Refusal } from '../errors.ts';
import { lock } from './locks.ts';
import { tenantsAndJobs } from './migrations/system-001-tenants-and-jobs.ts';
import { restingJobs } from './migrations/system-002-resting-jobs.ts';
import { jobCalls } from './migrations/system-003-job-calls.ts';
import { filesAndImports } from './migrations/tenant-001-files-and-imports.ts';
import { hookRecords } from './migrations/tenant-002-hook-records.ts';
import { dryRunsAndUndo } from './migrations/tenant-003-dry-runs-and-undo.ts';
import { recordCounts } from './migrations/tenant-004-record-counts.ts';
import { plainUndoImages } from './migrations/tenant-005-plain-undo-images.ts';
import { actionRuns } from './migrations/tenant-006-action-runs.ts';
import { messages } from './migrations/tenant-007-messages.ts';
import { wizardRuns } from './migrations/tenant-008-wizard-runs.ts';
import { integrations } from './migrations/tenant-009-integrations.ts';
import { comments } from './migrations/tenant-010-comments.ts';
import { identifier } from './names.ts';
import type { Connection, Session } from './session.ts';

type Migrations = readonly (readonly [name: string, statements: string])[];

// Forward only: a migration's place is its number, and one that was released never changes.
const SYSTEM: Migrations = [
  ['tenants and jobs', tenantsAndJobs],
  ['resting jobs', restingJobs],
  ['job calls', jobCalls],
];
const TENANT: Migrations = [
  ['files and imports', filesAndImports],
  ['hook records', hookRecords],
  ['dry runs and undo', dryRunsAndUndo],
  ['record counts', recordCounts],
  ['plain undo images', plainUndoImages],
  ['action runs', actionRuns],
  ['messages', messages],
  ['wizard runs', wizardRuns],
  ['integrations', integrations],
  ['comments', comments],
];

async function migrate(connection: Connection, schema: string, migrations: Migrations): Promise<void> {
  const { client } = connection;
  await lock(connection, `migrate/${schema}`);
  await client.query(`
    create schema if not exists ${identifier(schema)};
    set local search_path = ${identifier(schema)};
    create table if not exists _migrations (
      number integer primary key, name text not null, "appliedAt" timestamptz not null default now()
    )`);
  const applied = (await client.query('select from _migrations')).rowCount ?? 0;
  if (applied > migrations.length) {
    throw new Refusal('conflict', 'newer_data', 'This database was written by a newer Millrace. Upgrade to open it.');
  }
  for (const [index, [name, statements]] of migrations.entries()) {
    if (index < applied) continue;
    await client.query(statements);
    await client.query('insert into _migrations (number, name) values ($1, $2)', [index + 1, name]);
  }
  await client.query('set local search_path to default');
}

/** Needs a transaction. */
export function migrateSystem(connection: Connection): Promise<void> {
  return migrate(connection, 'millrace', SYSTEM);
}

/** Needs a transaction. */
export function migrateTenant(session: Session): Promise<void> {
  return migrate(session, session.tenant.schema, TENANT);
}
