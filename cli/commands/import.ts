import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout } from 'node:timers/promises';
import { type Command, InvalidArgumentError } from 'commander';
import type { Control } from '../../core/imports/control.ts';
import type { ImportJson } from '../../core/imports/import-json.ts';
import type { RowEdit } from '../../core/imports/retry.ts';
import { call, events, type Server, send, Unreachable, withServer } from '../api-client.ts';
import { CommandError } from '../command-error.ts';
import { type ClientFlags, repeated, wholeNumber, withClientFlags } from '../flags.ts';
import { type Details, exitCodeOf, printImport, type RowPage } from '../import-report.ts';
import { ProgressBar } from '../progress-bar.ts';
import { stopSignal } from '../stop-signal.ts';

const SHOWN_ROWS = 10;
const FOLLOW_UPS = { commit: 'run a dry run for real', undo: 'reverse an import' };
const CONTROLS: Control[] = ['pause', 'resume', 'cancel'];
/** How long a server may be away before the command stops waiting for it. */
const PATIENCE_MILLISECONDS = 60_000;

/** Each flag is the query parameter of the same name. */
const IMPORT_OPTIONS = {
  model: ['--model <name>', "the model to import into (default: from the file's name)"],
  keys: ['--keys <fields>', 'the key fields, separated by commas'],
  mapping: ['--mapping <json>', 'from header to column, or to null to ignore it'],
  ignoreUnknownColumns: ['--ignore-unknown-columns', 'pass over columns that match no field'],
  ignoreBlanks: ['--ignore-blanks', 'keep the stored value where a cell is blank'],
  dryRun: ['--dry-run', 'report what would happen, and write nothing'],
  atomic: ['--atomic', 'write every row or none'],
  encoding: ['--encoding <name>', 'such as windows-1252 (default: detected)'],
  delimiter: ['--delimiter <character>', 'the separator of cells (default: detected)'],
  escape: ['--escape <style>', 'double or backslash (default: detected)'],
  headerRow: ['--header-row <line>', 'the line of the header (default: detected)'],
  sheet: ['--sheet <name>', "a workbook's sheet, by name or number"],
  dateFormat: ['--date-format <pattern>', 'such as dd/MM/yyyy (default: detected)'],
  decimalSeparator: ['--decimal-separator <mark>', '"." or "," (default: detected)'],
  invalidLookupBehavior: ['--invalid-lookup-behavior <way>', 'Fail or Skip, for the command dialect'],
  timeZone: ['--time-zone <name>', "the zone of times without an offset (default: the tenant's)"],
} as const;

interface ReportFlags extends ClientFlags {
  json?: boolean;
}

type ImportFlags = ReportFlags & { key?: string[]; idempotencyKey?: string } & Partial<
    Record<keyof typeof IMPORT_OPTIONS, string | boolean>
  >;

/** Shows progress until the import has ended, through a restart of the server too. */
async function follow(server: Server, started: ImportJson): Promise<ImportJson> {
  const bar = new ProgressBar();
  let job = started;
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
    await setTimeout(500);
  }
  return job;
}

async function report(server: Server, job: ImportJson, { json }: ReportFlags): Promise<void> {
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

async function openFile(path: string) {
  const file = await open(path).catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new CommandError(code === 'ENOENT' ? `There is no file ${path}.` : `Cannot read ${path}: ${message}.`);
  });
  const stats = await file.stat();
  if (stats.isDirectory()) throw new CommandError(`${path} is a folder. To load a seed folder, use millrace seed.`);
  return { body: file.createReadStream(), size: stats.isFile() ? stats.size : undefined };
}

async function importFile(path: string, flags: ImportFlags): Promise<void> {
  const query = new URLSearchParams({ fileName: basename(path) });
  for (const name of Object.keys(IMPORT_OPTIONS) as (keyof typeof IMPORT_OPTIONS)[]) {
    if (flags[name] !== undefined) query.set(name, String(flags[name]));
  }
  if (flags.key) query.set('keys', [flags.keys ?? [], flags.key].flat().join(','));
  const { body, size } = await openFile(path);
  const headers = {
    'Content-Type': 'application/octet-stream',
    'Content-Length': size,
    'Idempotency-Key': flags.idempotencyKey,
  };
  await withServer(flags, stopSignal(), async (server) => {
    const job = await call<ImportJson>(server, 'POST', `/api/imports?${query}`, { body, headers });
    await report(server, await follow(server, job), flags);
  });
}

function edit(text: string, earlier: RowEdit[] = []): RowEdit[] {
  const [, row, header, value] = /^(\d+):([^=]+)=(.*)$/s.exec(text) ?? [];
  if (header === undefined) throw new InvalidArgumentError('Write it as ROW:COLUMN=TEXT, for example 3:quantity=12.');
  return [...earlier, { row: Number(row), values: { [header]: value ?? '' } }];
}

function retry(id: number, flags: ReportFlags & { set?: RowEdit[] }): Promise<void> {
  return withServer(flags, stopSignal(), async (server) => {
    const job = await call<ImportJson>(server, 'POST', `/api/imports/${id}/retry`, { body: { edits: flags.set } });
    await report(server, await follow(server, job), flags);
  });
}

function followUp(name: keyof typeof FOLLOW_UPS, id: number, flags: ReportFlags): Promise<void> {
  return withServer(flags, stopSignal(), async (server) => {
    const job = await call<ImportJson>(server, 'POST', `/api/imports/${id}/${name}`);
    await report(server, await follow(server, job), flags);
  });
}

function control(name: Control, id: number, flags: ReportFlags): Promise<void> {
  return withServer(flags, stopSignal(), async (server) => {
    await report(server, await call<ImportJson>(server, 'POST', `/api/imports/${id}/${name}`), flags);
    process.exitCode = 0;
  });
}

function status(id: number, flags: ReportFlags & { wait?: boolean; failedCsv?: boolean }): Promise<void> {
  return withServer(flags, stopSignal(), async (server) => {
    const now = await call<ImportJson>(server, 'GET', `/api/imports/${id}`);
    const job = flags.wait ? await follow(server, now) : now;
    if (!flags.failedCsv) return report(server, job, flags);
    await pipeline(await send(server, 'GET', `/api/imports/${id}/failed.csv`), process.stdout, { end: false });
  });
}

export function addImportCommands(program: Command): void {
  const importing = program.command('import').description('import a file and watch it').argument('<file>');
  for (const [flag, description] of Object.values(IMPORT_OPTIONS)) importing.option(flag, description);
  importing
    .option('--key <field>', 'a key field; may be repeated', repeated)
    .option('--idempotency-key <text>', 'with the same text, a second run only watches the first import')
    .action(importFile);
  const retrying = program
    .command('retry')
    .description("import an import's open rows again")
    .argument('<id>', 'the import', wholeNumber)
    .option('--set <row:column=text>', 'edit a cell first; may be repeated', edit)
    .action(retry);
  const showing = program
    .command('status')
    .description('show an import and its first problems')
    .argument('<id>', 'the import', wholeNumber)
    .option('--wait', 'watch it until it has ended')
    .option('--failed-csv', 'print its open rows as CSV instead')
    .action(status);
  const controlling = CONTROLS.map((name) =>
    program
      .command(name)
      .description(`${name} an import`)
      .argument('<id>', 'the import', wholeNumber)
      .action((id, flags) => control(name, id, flags)),
  );
  const following = (['commit', 'undo'] as const).map((name) =>
    program
      .command(name)
      .description(FOLLOW_UPS[name])
      .argument('<id>', 'the import', wholeNumber)
      .action((id, flags) => followUp(name, id, flags)),
  );
  for (const command of [importing, retrying, showing, ...controlling, ...following])
    withClientFlags(command.option('--json', 'print the import as JSON'));
}
