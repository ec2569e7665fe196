import { type Session, tableIn } from '../db/session.ts';
import type { HistoryLinks } from '../jobs/history.ts';
import { ATTACHMENT_MODEL } from '../models/model.ts';
import type { Run } from './run-record.ts';

async function downloadsOf(session: Session, runs: Run[]): Promise<Map<unknown, object>> {
  const ids = runs.flatMap(({ download }) => download ?? []);
  if (ids.length === 0) return new Map();
  const query = `select id, name as label, "mimeType", size from ${tableIn(session, ATTACHMENT_MODEL)} where id = any($1)`;
  const { rows } = await session.client.query<{ id: number }>(query, [ids]);
  return new Map(rows.map((file) => [file.id, { ...file, url: `/api/files/${file.id}` }]));
}

export async function runsToJson(session: Session, runs: Run[], historyOf: HistoryLinks) {
  const downloads = await downloadsOf(session, runs);
  return runs.map((run) => ({
    id: run.id,
    action: run.action,
    model: run.model,
    objectIds: JSON.parse(run.objectIds) as number[],
    parameters: JSON.parse(run.parameters) as object,
    ownerInfo: JSON.parse(run.ownerInfo ?? 'null') as object | null,
    async: run.async,
    status: run.status,
    cancelled: run.cancelled,
    progress: run.progress,
    progressMessage: run.progressMessage,
    message: run.message,
    execResult: run.execResult,
    execLog: run.execLog,
    redirect: run.redirect,
    download: downloads.get(run.download) ?? null,
    rerunOf: run.rerunOf,
    tuningOf: run.tuningOf,
    instruction: run.instruction,
    seedPackage: run.package,
    history: run.async ? historyOf('action', run.id) : null,
    createdBy: run.createdBy,
    submittedAt: run.dateCreated.toISOString(),
    startedAt: run.startedAt?.toISOString() ?? null,
    finishedAt: run.finishedAt?.toISOString() ?? null,
  }));
}
