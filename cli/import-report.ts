import type { ImportJson } from '../core/imports/import-json.ts';
import type { ProblemRowJson } from '../core/imports/problem-rows.ts';
import { duration, say, withCommas } from './terminal.ts';

export function tally({ counts: { total, ...outcomes } }: ImportJson): string {
  const parts = Object.entries(outcomes).flatMap(([outcome, count]) =>
    count > 0 ? [`${withCommas(count)} ${outcome}`] : [],
  );
  return parts.join(', ') || (total > 0 ? 'none done' : 'no rows');
}

export function exitCodeOf({ status, error }: ImportJson): number {
  if (status === 'CANCELLED' || error) return 1;
  return status === 'PARTIAL_SUCCESS' || status === 'FAILED' ? 2 : 0;
}

function printRows(rows: ProblemRowJson[], total: number): void {
  for (const { line, row, outcome, open, problems } of rows) {
    const state = outcome === 'warning' || open ? outcome : `${outcome}, since settled`;
    for (const { column, message } of problems)
      say(`  line ${line} (row ${row}) ${state}: ${column ? `${column}: ` : ''}${message}`);
  }
  if (total > rows.length) say(`  and ${withCommas(total - rows.length)} more rows`);
}

export interface RowPage {
  items: ProblemRowJson[];
  total: number;
}

export function printImport(job: ImportJson, problems: RowPage, warned: RowPage): void {
  const { id, status, counts, submittedAt, finishedAt } = job;
  const took = finishedAt ? ` in ${duration((Date.parse(finishedAt) - Date.parse(submittedAt)) / 1000)}` : '';
  say(`Import ${id} into ${job.model}${job.retryOf ? `, a retry of ${job.retryOf}` : ''}: ${status}${took}`);
  if (job.error) say(job.error);
  if (counts.total > 0 || !job.error)
    say(
      counts.total > 0
        ? `${withCommas(counts.total)} ${counts.total === 1 ? 'row' : 'rows'}: ${tally(job)}`
        : 'No rows',
    );
  const { total, ...outcomes } = counts;
  const unread = total - Object.values(outcomes).reduce((sum, count) => sum + count);
  if (status === 'CANCELLED' && unread > 0)
    say(`${withCommas(unread)} were not reached, and a retry does not cover them.`);
  printRows(problems.items, problems.total);
  for (const warning of job.warnings) say(`Warning: ${warning}`);
  printRows(warned.items, warned.total);
  if (finishedAt && job.open > 0) {
    say(`${withCommas(job.open)} still open. Retry: millrace retry ${id} [--set ROW:COLUMN=TEXT]...`);
    say(`Or mend them in a file: millrace status ${id} --failed-csv > ${job.model}_fixed.csv`);
  }
}
