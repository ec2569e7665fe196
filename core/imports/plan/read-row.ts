import type { Problem } from '../../errors.ts';
import { DATA_TYPES, readText, type TextFormat } from '../../models/data-types.ts';
import type { Scalar } from '../../models/model.ts';
import { ROOT_ORGANIZATION } from '../../records/defaults.ts';
import { sealed } from '../../records/passwords.ts';
import { readBoolean } from '../../values/booleans.ts';
import { isVisibleAscii } from '../../values/characters.ts';
import { quoted, Unreadable } from '../../values/unreadable.ts';
import { someOf } from '../../values/wording.ts';
import { UNREAD_CELL } from '../read/records.ts';
import { lacksCell, type SourceRow, unguardFormula, withoutPadding } from '../source-row.ts';
import type { Column, Lookup } from './column.ts';
import { type PlainReader, readPlain } from './plain-cell.ts';
import type { Plan } from './plan.ts';

/** An empty cell, which is not the same as `NULL`: it takes the default, and `ignoreBlanks` keeps the stored value. */
export const BLANK = Symbol('blank');
/** `$ROOT_ORG$` in a column that refers to an organization. */
export const ROOT = Symbol('root organization');

export type LookupValue = Scalar | typeof ROOT;

/**
 * Undefined where the row has no such cell, or one that cannot be read. A FILE cell starts as a list of paths,
 * and a converter's cell as its text.
 */
export type Cell = LookupValue | LookupValue[] | typeof BLANK | undefined;

/** A row with its cells typed, in the order of the plan's columns. */
export interface ReadRow {
  source: SourceRow;
  cells: Cell[];
  deleting: boolean;
  /** Set when the cells cannot be trusted to be in their columns. */
  malformed: boolean;
  problems: Problem[] | undefined;
  warnings: Problem[] | undefined;
}

export interface RowContext {
  plan: Plan;
  /** By position in the plan. */
  formats: TextFormat[];
  readers: PlainReader[];
  /** The texts of the files that `(F)` cells name, by cell. */
  files: ReadonlyMap<string, string | Unreadable>;
}

export const MALFORMED_WITH_SECRET =
  'The row is malformed, and its cells from the secret one on were not kept. Check its quotes and import it again.';

export function cellText(raw: string): string {
  const text = isVisibleAscii(raw.charCodeAt(0)) && isVisibleAscii(raw.charCodeAt(raw.length - 1)) ? raw : raw.trim();
  const unguarded = unguardFormula(text);
  return unguarded === text ? text : unguarded.trim();
}

export function readRow(context: RowContext, given: SourceRow): ReadRow {
  const { plan } = context;
  const source = plan.errorColumn === undefined ? given : withoutPadding(given, plan.errorColumn);
  const row: ReadRow = {
    source,
    cells: new Array(plan.columns.length),
    deleting: false,
    malformed: false,
    problems: undefined,
    warnings: undefined,
  };
  const shapeProblem = checkShape(plan, source);
  if (shapeProblem) return { ...row, cells: [], malformed: true, problems: [shapeProblem] };
  if (plan.deleteFlag !== undefined) readDeleteFlag(row, plan, plan.deleteFlag);

  const { cells } = source;
  const isUsual = !row.deleting && !source.hashes && !source.absent;
  for (let position = 0; position < plan.columns.length; position++) {
    const column = plan.columns[position] as Column;
    const plain = isUsual ? readPlain(context.readers[position] as PlainReader, cells[column.index]) : undefined;
    if (plain !== undefined) {
      row.cells[position] = plain;
      continue;
    }
    // A row that deletes is only its key.
    const cell =
      row.deleting && !column.key
        ? undefined
        : readCell(context, column, context.formats[position] as TextFormat, source);
    if (cell instanceof Unreadable) addProblem(row, column.field.name, cell);
    else if (column.field.type === 'STRING' && !column.field.secret && looksRounded(cell))
      warnOfRounding(row, column, cell);
    row.cells[position] = cell instanceof Unreadable ? undefined : cell;
  }
  if (!row.deleting && (source.absent || source.cells.length < plan.header.length)) warnOfMissingCells(row, plan);
  if (source.dropped)
    row.warnings = [{ column: null, code: 'edited_malformed_row', message: source.dropped }, ...(row.warnings ?? [])];
  return row;
}

function warnOfMissingCells(row: ReadRow, { columns }: Plan): void {
  const missing = columns.filter(({ index }) => lacksCell(row.source, index)).map(({ header }) => quoted(header));
  if (missing.length === 0) return;
  const message = `The row has no cell for ${someOf(missing)}. A missing cell is blank in a new record and untouched in an existing one.`;
  row.warnings = [{ column: null, code: 'missing_cells', message }, ...(row.warnings ?? [])];
}

/** How a spreadsheet spells a number of twelve digits or more, such as a barcode that it took for one. */
function looksRounded(cell: Cell): cell is string {
  return (
    typeof cell === 'string' &&
    cell.length > 4 &&
    cell[cell.length - 3] === '+' &&
    /^[1-9](?:[.,]\d+)?E\+(?:1[1-9]|[2-9]\d)$/.test(cell)
  );
}

function warnOfRounding(row: ReadRow, { header }: Column, text: string): void {
  const message = `${quoted(text)} was stored as it is, but looks like a long number that a spreadsheet rounded. Format the column as text and enter the digits again.`;
  row.warnings = [...(row.warnings ?? []), { column: header, code: 'looks_rounded', message }];
}

export function addProblem(row: ReadRow, column: string, { code, message }: Unreadable): void {
  row.problems ??= [];
  row.problems.push({ column, code, message });
}

function checkShape({ header, unnamed, columns }: Plan, { cells, fault }: SourceRow): Problem | undefined {
  if (fault) {
    // A fault quotes the cell that it is in, which may be the secret one.
    const message = columns.some(({ field }) => field.secret) ? MALFORMED_WITH_SECRET : fault;
    return { column: null, code: 'malformed_row', message };
  }
  if (cells.length <= header.length && unnamed.length === 0) return undefined;
  const stray = cells.findIndex(
    (cell, index) => (index >= header.length || unnamed.includes(index)) && cell.trim() !== '',
  );
  if (stray < 0) return undefined;
  const message = `Cell ${stray + 1} has content but no header. If a cell holds the separator, put that cell in quotes.`;
  return { column: null, code: 'extra_cells', message };
}

function readDeleteFlag(row: ReadRow, { header }: Plan, index: number): void {
  const text = cellText(row.source.cells[index] ?? '');
  const flag = text === '' || text === 'NULL' ? false : readBoolean(text);
  if (flag instanceof Unreadable) addProblem(row, header[index] ?? '', flag);
  else row.deleting = flag;
}

function readCell(context: RowContext, column: Column, format: TextFormat, source: SourceRow): Cell | Unreadable {
  const { index, field, lookup } = column;
  const hash = source.hashes?.[index];
  if (hash) return sealed(hash);
  const raw = source.cells[index];
  if (raw === undefined || lacksCell(source, index)) return column.key ? BLANK : undefined;
  const text = cellText(raw);
  if (text === '') return BLANK;
  if (text.charCodeAt(0) === 35 && text.startsWith(UNREAD_CELL))
    return new Unreadable('unread_cell', text.slice(UNREAD_CELL.length));
  if (text === 'NULL') {
    const isText = DATA_TYPES[(lookup?.by ?? field).type].family === 'text';
    if (!isText || !source.quotedNulls?.includes(index)) return null;
  }
  return column.converter ? text : readFilled(context, column, format, raw, text);
}

/** A cell that is neither blank nor NULL. */
export function readFilled(
  { files }: RowContext,
  column: Column,
  format: TextFormat,
  raw: string,
  text: string,
): Cell | Unreadable {
  const { field, lookup } = column;
  const own = column.read?.(raw, format);
  if (own !== undefined) return own;
  if (column.attaches) return readPaths(text, column.attaches.separator);
  if (lookup) return lookup.separator ? readList(lookup, text, format) : readLookup(lookup, text, format);
  if (!column.fromFile) return readText(field, text, format);
  const content = files.get(text) ?? '';
  if (content instanceof Unreadable) return content;
  return content.trim() === '' ? BLANK : readText(field, field.type === 'STRING' ? content : content.trim(), format);
}

export function namesRoot({ target }: Lookup, value: unknown): boolean {
  return value === ROOT_ORGANIZATION && target.name === 'Organization';
}

function readLookup(lookup: Lookup, text: string, format: TextFormat): LookupValue | Unreadable {
  return namesRoot(lookup, text) ? ROOT : readText(lookup.by, text, format);
}

/** `[a:b]` or `a:b`; or a JSON array, whose items may hold the separator. */
function listItems(text: string, separator: string): string[] | Unreadable {
  const [opens, closes] = [text.startsWith('['), text.endsWith(']')];
  if (opens && !closes) return new Unreadable('invalid_list', `The list ${quoted(text)} lacks its closing bracket.`);
  if (text.startsWith('["')) {
    try {
      const items: unknown[] = JSON.parse(text);
      if (items.every((item) => typeof item === 'string' && !item.includes('\0') && item.isWellFormed()))
        return items as string[];
    } catch {
      // Not JSON, so its quotes are part of its items.
    }
  }
  return (opens ? text.slice(1, -1) : text).split(separator);
}

export function readPaths(text: string, separator: string | undefined): string[] | Unreadable {
  const items = separator ? listItems(text, separator) : [text];
  return items instanceof Unreadable ? items : items.map((item) => item.trim()).filter(Boolean);
}

function readList(lookup: Lookup, text: string, format: TextFormat): LookupValue[] | Unreadable {
  const items = listItems(text, lookup.separator ?? ',');
  if (items instanceof Unreadable) return items;
  const values: LookupValue[] = [];
  for (const item of items.map((each) => each.trim()).filter(Boolean)) {
    const value = readLookup(lookup, item, format);
    if (value instanceof Unreadable) return value;
    values.push(value);
  }
  return values;
}
