import { setTimeout } from 'node:timers/promises';
import type { ImportJson } from '../core/imports/import-json.ts';
import { call, events, type Server, Unreachable } from './api-client.ts';
import { CommandError } from './command-error.ts';
import type { ClientFlags } from './flags.ts';
import { type Details, exitCodeOf, printImport, type RowPage } from './import-report.ts';
import { ProgressBar } from './progress-bar.ts';
import { remark } from './terminal.ts';

const SHOWN_ROWS = 10;

/** How long a server may be away before the command stops waiting for it. */
const PATIENCE_MILLISECONDS = 60_000;

export interface ReportFlags extends ClientFlags {
  json?: boolean;
}

/** Shows progress until the import has ended, through a restart of the server too. */
export async function follow(server: Server, started: ImportJson): Promise<ImportJson> {
  const bar = new ProgressBar();
  let [job, wasAway] = [started, false];
  for (let heardAt = Date.now(); !job.finishedAt; ) {
    try {
      for await (job of events<ImportJson>(server, `/api/imports/${job.id}/events`)) bar.update(job);
      heardAt = Date.now();
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
    } finally {
      bar.clear();
    }
    if (job.finishedAt) break;
    if (server.signal.aborted || Date.now() - heardAt > PATIENCE_MILLISECONDS) {
      throw new CommandError(
        `Stopped watching import ${job.id}. It goes on while a server runs: millrace status ${job.id} --wait`,
      );
    }
    if (!wasAway) remark(`Lost the server. Waiting up to a minute for it to go on with import ${job.id}.`);
    wasAway = true;
    await setTimeout(500);
  }
  return job;
}

export async function report(server: Server, job: ImportJson, { json }: ReportFlags): Promise<void> {
  const rows = (query: string) =>
    call<RowPage>(server, 'GET', `/api/imports/${job.id}/rows?limit=${SHOWN_ROWS}${query}`);
  // A failed atomic import skips every good row, and those must not crowd out the bad ones.
  const failedFirst = async (): Promise<RowPage> => {
    const [failed, skipped] = await Promise.all([rows('&outcome=failed'), rows('&outcome=skipped')]);
    return { items: [...failed.items, ...skipped.items].slice(0, SHOWN_ROWS), total: failed.total + skipped.total };
  };
  const [problems, warned] = await Promise.all([
    job.status === 'FAILED' ? failedFirst() : rows(''),
    rows('&outcome=warning'),
  ]);
  if (json) console.log(JSON.stringify({ ...job, problems: problems.items }, null, 2));
  else {
    const updated = job.dryRun ? await rows('&outcome=updated') : undefined;
    const deleted = job.dryRun ? await rows('&outcome=deleted') : undefined;
    const summary = `/api/imports/${job.id}/problems?limit=${SHOWN_ROWS}`;
    const causes = problems.total > SHOWN_ROWS ? await call<Details['causes']>(server, 'GET', summary) : undefined;
    printImport(job, { problems, warned, updated, deleted, causes });
  }
  process.exitCode = exitCodeOf(job);
}
