import { badFile } from '../../../errors.ts';
import { looseName, suggestion } from '../../../models/spelling.ts';
import { readBoolean } from '../../../values/booleans.ts';
import { quoted, Unreadable } from '../../../values/unreadable.ts';
import type { ImportOptions } from '../../options.ts';
import { REPORT_COLUMNS } from '../../plan/plan.ts';
import { unguardFormula } from '../../source-row.ts';

/** A header `TABLE!FIELD|option=value`, taken apart after `mapping` has had its say. */
export interface Heading {
  index: number;
  /** As the file has it. */
  header: string;
  /** Undefined where the header names none. */
  table?: string;
  field: string;
  isMapped: boolean;
  converter?: string;
  identifies: boolean;
  lookupValue?: boolean;
}

export interface Headings {
  fields: Heading[];
  /** The index of `Command Action`. */
  command?: number;
  skipsBadLookups: boolean;
}

const QUALIFIED = /^([^!|]+)!([^!|][^|]*)/;

function isCommandColumn(text: string): boolean {
  return looseName(text.split('|', 1)[0] ?? '') === 'commandaction';
}

/** One label with an exclamation mark in it does not make a command file. */
export function isCommandHeader(cells: string[]): boolean {
  const named = cells.map((cell) => cell.trim()).filter((cell) => cell !== '' && !REPORT_COLUMNS.includes(cell));
  const qualified = named.filter((cell) => QUALIFIED.test(cell)).length;
  return qualified > 0 && (named.some(isCommandColumn) || qualified * 2 > named.length);
}

export function splitName(text: string): { table?: string; field: string } {
  const [, table, field = text.split('|', 1)[0] ?? ''] = QUALIFIED.exec(text) ?? [];
  return { table: table?.trim(), field: field.trim() };
}

function optionsIn(text: string, known: string[]): Map<string, string> {
  const options = new Map<string, string>();
  for (const part of text.split('|').slice(1)) {
    if (part.trim() === '') continue;
    const [written = '', ...value] = part.split('=').map((each) => each.trim());
    const name = known.find((each) => looseName(each) === looseName(written));
    if (!name)
      throw badFile(
        `The column ${quoted(text)} has the unknown option ${quoted(written)}.${suggestion(written, known)}`,
      );
    if (options.has(name)) throw badFile(`The column ${quoted(text)} has the option ${name} twice. Remove one.`);
    options.set(name, value.join('='));
  }
  return options;
}

function flagsIn(text: string): Pick<Heading, 'identifies' | 'lookupValue'> {
  const names = ['RecordIdentifier', 'lookupValue'];
  const options = optionsIn(text, names);
  const [identifies = false, lookupValue] = names.map((name) => {
    const value = options.get(name);
    const flag = value === undefined ? undefined : readBoolean(value);
    if (flag instanceof Unreadable) throw badFile(`The column ${quoted(text)} needs ${name}=True or ${name}=False.`);
    return flag;
  });
  return { identifies, lookupValue };
}

function behaviourIn(text: string): string | undefined {
  const value = optionsIn(text, ['InvalidLookupBehavior']).get('InvalidLookupBehavior')?.toLowerCase();
  if (value === undefined || value === 'skip' || value === 'fail') return value;
  throw badFile(`The column ${quoted(text)} needs InvalidLookupBehavior=Fail or InvalidLookupBehavior=Skip.`);
}

export function readHeadings(header: string[], options: ImportOptions): Headings {
  const mapping = new Map(Object.entries(options.mapping ?? {}).map(([from, to]) => [unguardFormula(from.trim()), to]));
  const fields: Heading[] = [];
  let command: number | undefined;
  let behaviour: string | undefined = options.invalidLookupBehavior;
  for (const [index, own] of header.entries()) {
    const name = unguardFormula(own);
    const entry = mapping.get(name);
    if (entry === null) continue;
    const { column: text = name, converter } = typeof entry === 'object' ? entry : { column: entry };
    if (text === '' || REPORT_COLUMNS.includes(text)) continue;
    if (isCommandColumn(text)) {
      if (command !== undefined)
        throw badFile(`Columns ${command + 1} and ${index + 1} both stand for Command Action. Remove one of them.`);
      const given = behaviourIn(text);
      command = index;
      behaviour ??= given;
      continue;
    }
    const named = splitName(text);
    const flags = named.table || entry ? flagsIn(text) : { identifies: /\|\s*RecordIdentifier/i.test(text) };
    fields.push({ index, header: own, ...named, ...flags, isMapped: entry !== undefined, converter });
  }
  if (behaviour === 'skip' && command === undefined)
    throw badFile('invalidLookupBehavior=Skip needs a Command Action column, with INSERT in every row. Add one.');
  return { fields, command, skipsBadLookups: behaviour === 'skip' };
}
