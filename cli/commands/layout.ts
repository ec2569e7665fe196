import type { Command } from 'commander';
import type { LayoutJson } from '../../core/imports/dialects/data-loader/layout-json.ts';
import { call, withServer } from '../api-client.ts';
import { type ClientFlags, withClientFlags } from '../flags.ts';
import { stopSignal } from '../stop-signal.ts';
import { say } from '../terminal.ts';

function printLayout({ model, length, fixedWidthFault, fields }: LayoutJson): void {
  const nameWidth = Math.max(...fields.map(({ name }) => name.length));
  const line = (name: string, start: string, width: string, type: string, required: string, key: string) =>
    say(
      [name.padEnd(nameWidth), start.padStart(5), width.padStart(5), type.padEnd(9), required.padEnd(8), key]
        .join('  ')
        .trimEnd(),
    );
  line('Field', 'Start', 'Width', 'Type', 'Required', 'Key');
  for (const { name, start, width, type, required, key } of fields)
    line(name, String(start ?? '-'), String(width ?? '-'), type, required ? 'yes' : '', key ? 'yes' : '');
  say();
  say(fixedWidthFault ?? `A fixed-width ${model} record has ${length} characters.`);
}

export function addLayoutCommand(program: Command): void {
  const command = program
    .command('layout')
    .description("print a model's record layout for Data Loader files")
    .argument('<model>')
    .option('--json', 'print the layout as JSON')
    .action((model: string, flags: ClientFlags & { json?: boolean }) =>
      withServer(flags, stopSignal(), async (server) => {
        const layout = await call<LayoutJson>(server, 'GET', `/api/records/${encodeURIComponent(model)}/layout`);
        if (flags.json) console.log(JSON.stringify(layout, null, 2));
        else printLayout(layout);
      }),
    );
  withClientFlags(command);
}
