import type { ImportJson } from '../core/imports/import-json.ts';
import type { ProblemRowJson } from '../core/imports/problem-rows.ts';
import type { ProblemGroupJson } from '../core/imports/problem-summary.ts';
import { duration, say, withCommas } from './terminal.ts';

/** Enough to tell which record a row is about. */
const SHOWN_CELLS = 3;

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

function printRows({ undoOf }: ImportJson, { items: rows, total }: RowPage): void {
  for (const { line, row, outcome, open, problems, values } of rows) {
    const state = outcome === 'warning' || open ? outcome : `${outcome}, since settled`;
    const place = undoOf ? `${values.model} ${values.id} ${values.label}`.trim() : `line ${line} (row ${row}) ${state}`;
    for (const { column, message } of problems) say(`  ${place}: ${column ? `${column}: ` : ''}${message}`);
  }
  if (total > rows.length) say(`  and ${withCommas(total - rows.length)} more rows`);
}

export interface RowPage {
  items: ProblemRowJson[];
  total: number;
}

function kindOf({ retryOf, commitOf, undoOf, dryRun }: ImportJson): string {
  if (retryOf) return `, a retry of ${retryOf}`;
  if (commitOf) return `, the commit of ${commitOf}`;
  if (undoOf) return `, the undo of ${undoOf}`;
  return dryRun ? ', a dry run' : '';
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(shown).join(', ')}]`;
  if (value && typeof value === 'object' && 'id' in value) return shown(('label' in value && value.label) || value.id);
  return value === null ? 'empty' : JSON.stringify(value);
}

function printChanges({ items, total }: RowPage): void {
  for (const { line, row, changes = [] } of items) {
    const records = Map.groupBy(changes, ({ model, id }) => `${model} ${id}`);
    const parts = [...records].map(([record, own]) => {
      const fields = own.map(({ field, from, to }) =>
        from === undefined ? field : `${field} ${shown(from)} → ${shown(to)}`,
      );
      return `${records.size > 1 ? `${record}: ` : ''}${fields.join(', ')}`;
    });
    say(`  line ${line} (row ${row}) would change ${parts.join('; ')}`);
  }
  if (total > items.length) say(`  and ${withCommas(total - items.length)} more rows`);
}

function printDeletions(job: ImportJson, { items, total }: RowPage): void {
  for (const { line, row, model = job.model, values } of items) {
    const filled = Object.entries(values).filter(([header, text]) => text.trim() && !/^delete.?flag$/i.test(header));
    const cells = filled.slice(0, SHOWN_CELLS).map(([header, text]) => `${header} ${shown(text.trim())}`);
    say(`  line ${line} (row ${row}) would delete ${model}: ${cells.join(', ')}`);
  }
  if (total > items.length) say(`  and ${withCommas(total - items.length)} more rows`);
}

export interface Details {
  problems: RowPage;
  warned: RowPage;
  /** For a dry run. */
  updated?: RowPage;
  deleted?: RowPage;
  /** For more problem rows than are shown. */
  causes?: { items: ProblemGroupJson[] };
}

export function printImport(job: ImportJson, { problems, warned, updated, deleted, causes }: Details): void {
  const { id, status, counts, submittedAt, finishedAt } = job;
  const took = finishedAt ? ` in ${duration((Date.parse(finishedAt) - Date.parse(submittedAt)) / 1000)}` : '';
  say(`Import ${id}${job.model && ` into ${job.model}`}${kindOf(job)}: ${status}${took}`);
  if (job.error) say(job.error);
  if (counts.total > 0 || !job.error)
    say(
      counts.total > 0
        ? `${withCommas(counts.total)} ${job.undoOf ? 'record' : 'row'}${counts.total === 1 ? '' : 's'}: ${tally(job)}`
        : 'No rows',
    );
  const { total, ...outcomes } = counts;
  const unread = total - Object.values(outcomes).reduce((sum, count) => sum + count);
  if (status === 'CANCELLED' && unread > 0)
    say(`${withCommas(unread)} were not reached, and a retry does not cover them.`);
  if (updated) printChanges(updated);
  if (deleted) printDeletions(job, deleted);
  printRows(job, problems);
  for (const { column, summary } of causes?.items ?? []) say(column ? `${summary} (${column})` : summary);
  for (const warning of job.warnings) say(`Warning: ${warning}`);
  printRows(job, warned);
  if (job.dryRun) {
    const advice: Record<string, string> = {
      FAILED: 'Mend the file and try again.',
      CANCELLED: 'Run it again to see all rows.',
    };
    const next = advice[status] ?? `To write it: millrace commit ${id}`;
    if (finishedAt && !job.error) say(`Nothing was written. ${next}`);
  } else if (finishedAt && job.open > 0) {
    say(`${withCommas(job.open)} still open. Retry: millrace retry ${id} [--set ROW:COLUMN=TEXT]...`);
    say(`Or mend them in a file: millrace status ${id} --failed-csv > ${job.model}_fixed.csv`);
  }
}
