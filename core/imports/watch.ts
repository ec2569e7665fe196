import type { Announcements } from '../db/announcements.ts';
import type { Pool } from '../db/pool.ts';
import { withSession } from '../db/session.ts';
import type { Actor } from '../records/actor.ts';
import { type ImportRecord, importTopic, loadVisibleImport } from './import-record.ts';

/** The import now and after each change, until it has ended or `signal` aborts. */
export async function* watchImport(
  { pool, announcements }: { pool: Pool; announcements: Announcements },
  actor: Actor,
  id: number,
  signal: AbortSignal,
): AsyncGenerator<ImportRecord> {
  let version: number | undefined;
  for await (const _ of announcements.changes(importTopic(actor.tenant, id), signal)) {
    const record = await withSession(pool, actor.tenant, (session) => loadVisibleImport(session, actor, id));
    if (record.version !== version) yield record;
    if (record.finishedAt) return;
    version = record.version;
  }
}
