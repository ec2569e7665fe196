// What `import` and `inspect` send: a file, and the options to read it with.

import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Command } from 'commander';
import { CommandError } from './command-error.ts';
import { repeated } from './flags.ts';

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

export async function openFile(path: string) {
  const file = await open(path).catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new CommandError(code === 'ENOENT' ? `There is no file ${path}.` : `Cannot read ${path}: ${message}.`);
  });
  const stats = await file.stat();
  if (stats.isDirectory()) throw new CommandError(`${path} is a folder. To load a seed folder, use millrace seed.`);
  return { body: file.createReadStream(), size: stats.isFile() ? stats.size : undefined };
}

export type OptionFlags = { key?: string[] } & Partial<Record<keyof typeof IMPORT_OPTIONS, string | boolean>>;

export function withImportOptions(command: Command): Command {
  for (const [flag, description] of Object.values(IMPORT_OPTIONS)) command.option(flag, description);
  return command.option('--key <field>', 'a key field; may be repeated', repeated);
}

export function queryOf(path: string, flags: OptionFlags): URLSearchParams {
  const query = new URLSearchParams({ fileName: basename(path) });
  for (const name of Object.keys(IMPORT_OPTIONS) as (keyof typeof IMPORT_OPTIONS)[]) {
    if (flags[name] !== undefined) query.set(name, String(flags[name]));
  }
  if (flags.key) query.set('keys', [flags.keys ?? [], flags.key].flat().join(','));
  return query;
}
