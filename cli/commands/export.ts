import type { Command } from 'commander';
import { send, withExistingServer } from '../api-client.ts';
import { CommandError } from '../command-error.ts';
import { deliver } from '../download.ts';
import { type ClientFlags, withClientFlags } from '../flags.ts';
import { stopSignal } from '../stop-signal.ts';

const SELECTION = ['filter', 'conditions', 'sort', 'fields'] as const;

type ExportFlags = ClientFlags & { template?: boolean } & Partial<
    Record<(typeof SELECTION)[number] | 'format' | 'output', string>
  >;

/** Conditions go into the body as they were typed, because parsing them would round long numbers. */
function bodyOf({ filter, conditions = 'null', sort, fields }: ExportFlags): object {
  try {
    return { filter, sort, fields, conditions: JSON.parse(conditions, keepDigits) };
  } catch {
    throw new CommandError('--conditions must be JSON, such as {"status":{"matchMode":"=","value":"NEW"}}.');
  }
}

function keepDigits(_key: string, value: unknown, context?: { source?: string }): unknown {
  const { rawJSON } = JSON as unknown as { rawJSON(text?: string): object };
  return typeof value === 'number' ? rawJSON(context?.source) : value;
}

async function exportModel(model: string, flags: ExportFlags): Promise<void> {
  const { output, template } = flags;
  if (output?.toLowerCase().endsWith('.xls'))
    throw new CommandError(`Millrace does not write the old .xls format. Name the file ${output}x, or end it in .csv.`);
  const format = flags.format ?? (output?.toLowerCase().endsWith('.xlsx') ? 'xlsx' : 'csv');
  const idle = template && SELECTION.find((name) => flags[name] !== undefined);
  if (idle) throw new CommandError(`A template has no records to choose from. Leave --${idle} out.`);
  if (format === 'xlsx' && !output && process.stdout.isTTY)
    throw new CommandError('A workbook cannot be shown in a terminal. Name a file with --output.');
  const body = template ? undefined : bodyOf(flags);
  const path = `/api/records/${encodeURIComponent(model)}/${template ? 'template' : 'export'}`;
  await withExistingServer(flags, stopSignal(), async (server) => {
    const address = `${path}?${new URLSearchParams({ format })}`;
    await deliver(await send(server, template ? 'GET' : 'POST', address, { body }), output);
  });
}

export function addExportCommand(program: Command): void {
  withClientFlags(
    program
      .command('export')
      .description("write a model's records to a file that can be imported again")
      .argument('<model>')
      .option('--format <name>', 'csv, xlsx, data-loader-csv or data-loader-fixed (default: xlsx for .xlsx, else csv)')
      .option('--filter <name>', "a stored filter's name or id")
      .option('--conditions <json>', 'only the records that meet these')
      .option('--sort <fields>', 'such as name,-price (default: id)')
      .option('--fields <fields>', 'only these and the key, separated by commas')
      .option('-o, --output <file>', 'where to write (default: standard output)')
      .option('--template', 'an empty file to fill in'),
  ).action(exportModel);
}
