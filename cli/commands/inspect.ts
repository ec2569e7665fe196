import type { Command } from 'commander';
import type { InspectedColumn, InspectionJson } from '../../core/imports/mapping/inspection.ts';
import { quoted } from '../../core/values/unreadable.ts';
import { counted } from '../../core/values/wording.ts';
import { call, withServer } from '../api-client.ts';
import { type Detected, detectedIn } from '../detected.ts';
import { type OptionFlags, openFile, queryOf, withImportOptions } from '../file-request.ts';
import { type ClientFlags, withClientFlags } from '../flags.ts';
import { stopSignal } from '../stop-signal.ts';
import { say } from '../terminal.ts';

type InspectFlags = ClientFlags & OptionFlags & { json?: boolean };

function settingsOf({ dateFormats, ...found }: Detected): string {
  const dates = Object.entries(dateFormats).map(([field, pattern]) => [`dates of ${field}`, pattern]);
  return [...Object.entries(found), ...dates]
    .filter(([, value]) => value !== null && value !== false)
    .map(([name, value]) => `${name} ${JSON.stringify(value)}`)
    .join(', ');
}

function printColumn({ header, model, column, converter, match, alternatives, samples }: InspectedColumn): void {
  const target = column === null ? 'ignored' : `${model ? `${model}.` : ''}${column}`;
  const others = match !== 'exact' && alternatives.length > 0 ? `; or ${alternatives.join(', ')}` : '';
  say(`  ${quoted(header)} -> ${target}${converter ? ` through ${converter}` : ''} (${match}${others})`);
  if (samples.length > 0) say(`      ${samples.map(quoted).join(', ')}`);
}

function shellWord(text: string): string {
  return /^[\w./,:-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

function importCommand(path: string, { keys, mapping, ...others }: InspectionJson['options']): string {
  const options = { ...others, keys: keys?.join(','), mapping: mapping && JSON.stringify(mapping) };
  const words = Object.entries(options).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    return value === true ? [flag] : value ? [flag, String(value)] : [];
  });
  return ['millrace', 'import', path, ...words].map(shellWord).join(' ');
}

function printInspection(path: string, inspection: InspectionJson): void {
  const { model, dialect, rows, format, conventions, keys, missingRequired, rememberedFrom, error } = inspection;
  say(`${path}: ${rows === null ? 'rows' : counted(rows, 'row')} for ${model}, in the ${dialect} dialect`);
  say(`Read with ${settingsOf(detectedIn({ format, conventions: conventions ?? undefined }))}`);
  say(rememberedFrom ? `Columns, as in import ${rememberedFrom}:` : 'Columns:');
  inspection.columns.forEach(printColumn);
  say(keys.length > 0 ? `Keys: ${keys.join(', ')}` : 'No keys');
  if (missingRequired.length > 0) say(`Required, but without a column: ${missingRequired.join(', ')}`);
  for (const warning of inspection.warnings) say(`Warning: ${warning}`);
  if (error) say(`As it is, the file would be refused. ${error}`);
  // Without conventions, the proposed options are refused too.
  if (conventions) say(`To import it as proposed: ${importCommand(path, inspection.options)}`);
}

async function inspectFile(path: string, flags: InspectFlags): Promise<void> {
  const { body, size } = await openFile(path);
  const headers = { 'Content-Length': size };
  const inspection = await withServer(flags, stopSignal(), (server) =>
    call<InspectionJson>(server, 'POST', `/api/imports/inspect?${queryOf(path, flags)}`, { body, headers }),
  );
  if (flags.json) console.log(JSON.stringify(inspection, null, 2));
  else printInspection(path, inspection);
  process.exitCode = inspection.error ? 2 : 0;
}

export function addInspectCommand(program: Command): void {
  const inspecting = program
    .command('inspect')
    .description('show how a file would be read, and propose a mapping')
    .argument('<file>');
  withClientFlags(withImportOptions(inspecting).option('--json', 'print the findings as JSON')).action(inspectFile);
}
