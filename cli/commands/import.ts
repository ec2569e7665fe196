import { type Command, InvalidArgumentError } from 'commander';
import type { Control } from '../../core/imports/control.ts';
import type { ImportJson } from '../../core/imports/import-json.ts';
import type { RowEdit } from '../../core/imports/retry.ts';
import { call, send, withExistingServer, withServer } from '../api-client.ts';
import { deliver } from '../download.ts';
import { type OptionFlags, openFile, queryOf, withImportOptions } from '../file-request.ts';
import { wholeNumber, withClientFlags } from '../flags.ts';
import { follow, type ReportFlags, report } from '../follow-import.ts';
import { stopSignal } from '../stop-signal.ts';

const FOLLOW_UPS = { commit: 'run a dry run for real', undo: 'reverse an import' };
const CONTROLS: Control[] = ['pause', 'resume', 'cancel'];

async function importFile(path: string, flags: ReportFlags & OptionFlags & { idempotencyKey?: string }): Promise<void> {
  const { body, size } = await openFile(path);
  const headers = {
    'Content-Type': 'application/octet-stream',
    'Content-Length': size,
    'Idempotency-Key': flags.idempotencyKey,
  };
  await withServer(flags, stopSignal(), async (server) => {
    const job = await call<ImportJson>(server, 'POST', `/api/imports?${queryOf(path, flags)}`, { body, headers });
    await report(server, await follow(server, job), flags);
  });
}

function edit(text: string, earlier: RowEdit[] = []): RowEdit[] {
  const [, row, header, value] = /^(\d+):([^=]+)=(.*)$/s.exec(text) ?? [];
  if (header === undefined) throw new InvalidArgumentError('Write it as ROW:COLUMN=TEXT, for example 3:quantity=12.');
  return [...earlier, { row: Number(row), values: { [header]: value ?? '' } }];
}

function retry(id: number, flags: ReportFlags & { set?: RowEdit[] }): Promise<void> {
  return withExistingServer(flags, stopSignal(), async (server) => {
    const job = await call<ImportJson>(server, 'POST', `/api/imports/${id}/retry`, { body: { edits: flags.set } });
    await report(server, await follow(server, job), flags);
  });
}

function followUp(name: keyof typeof FOLLOW_UPS, id: number, flags: ReportFlags): Promise<void> {
  return withExistingServer(flags, stopSignal(), async (server) => {
    const job = await call<ImportJson>(server, 'POST', `/api/imports/${id}/${name}`);
    await report(server, await follow(server, job), flags);
  });
}

function control(name: Control, id: number, flags: ReportFlags): Promise<void> {
  return withExistingServer(flags, stopSignal(), async (server) => {
    await report(server, await call<ImportJson>(server, 'POST', `/api/imports/${id}/${name}`), flags);
    process.exitCode = 0;
  });
}

function status(id: number, flags: ReportFlags & { wait?: boolean; failedCsv?: boolean }): Promise<void> {
  return withExistingServer(flags, stopSignal(), async (server) => {
    const now = await call<ImportJson>(server, 'GET', `/api/imports/${id}`);
    const job = flags.wait ? await follow(server, now) : now;
    if (!flags.failedCsv) return report(server, job, flags);
    await deliver(await send(server, 'GET', `/api/imports/${id}/failed.csv`));
  });
}

export function addImportCommands(program: Command): void {
  const importing = withImportOptions(
    program.command('import').description('import a file and watch it').argument('<file>'),
  )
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
