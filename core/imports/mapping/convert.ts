import { orRefusal, Refusal } from '../../errors.ts';
import { type Logic, type RunResult, runLogic, SandboxLost } from '../../logic/run-logic.ts';
import type { TextFormat } from '../../models/data-types.ts';
import type { Tx } from '../../records/context.ts';
import { txWith } from '../../records/tx.ts';
import { Unreadable } from '../../values/unreadable.ts';
import type { Column } from '../plan/column.ts';
import { type Plan, REPORT_COLUMNS } from '../plan/plan.ts';
import { addProblem, type Cell, cellText, type ReadRow, type RowContext, readFilled } from '../plan/read-row.ts';
import { convertedValue } from './converted-value.ts';
import { converterNamed } from './converters.ts';
import { looksSecret } from './secret-headers.ts';

export interface Converting extends RowContext {
  tx: Tx;
  /** Every model that the import writes. */
  models: string[];
  mayStop: boolean;
}

/** Rows that go one by one stop after this long, because their batch holds its model's lock. */
const SINGLY_MILLISECONDS = 1000;

/** A converter runs ahead of its batch's writes, so what it read of those models would depend on the batch's size. */
function confined({ tx, models }: Converting): Tx {
  const owners = new Map(models.map((name) => [name, name]));
  for (const name of models) {
    for (const { list } of tx.catalog.models.get(name)?.fields ?? [])
      if (list?.kind === 'own') owners.set(list.table, name);
  }
  return txWith(tx, {
    onTable(table) {
      const owner = owners.get(table);
      if (owner)
        throw new Refusal('forbidden', 'forbidden', `A converter cannot read ${owner}, which is being imported.`);
    },
    onWrite(model) {
      throw new Refusal('forbidden', 'forbidden', `A converter cannot write ${model.name} records, or any others.`);
    },
  });
}

/** The columns that a script finds in `row`. They are the same in a `failed.csv` as in its first file. */
function shownColumns({ header, columns }: Plan): [string, number][] {
  const fields = new Map(columns.map(({ index, field }) => [index, field]));
  return header.flatMap((name, index): [string, number][] => {
    const isSecret = fields.has(index) ? fields.get(index)?.secret : looksSecret(name);
    return isSecret || name === '' || REPORT_COLUMNS.includes(name) ? [] : [[name, index]];
  });
}

/** A result for each of the leading runs. */
async function runAll(converting: Converting, logic: Logic, { header }: Column, runs: Record<string, unknown>[]) {
  const tx = confined(converting);
  const shared = { column: header };
  try {
    return await runLogic(tx, logic, { runs, shared });
  } catch (error) {
    if (!(error instanceof SandboxLost)) throw error;
  }
  // Only a run on its own can tell which row is to blame.
  const results: RunResult[] = [];
  const deadline = performance.now() + SINGLY_MILLISECONDS;
  for (const run of runs) {
    results.push(...(await runLogic(tx, logic, { runs: [run], shared })));
    if (converting.mayStop && performance.now() > deadline) break;
  }
  return results;
}

/** PostgreSQL cannot search JSON that holds a NUL, and a script can say anything. */
function storable(text: string): string {
  return text.replaceAll('\0', '\\0').toWellFormed();
}

function cellFrom(converting: Converting, position: number, row: ReadRow, result: RunResult): Cell | Unreadable {
  const column = converting.plan.columns[position] as Column;
  const format = converting.formats[position] as TextFormat;
  const { status, line, data } = result;
  const message = storable(result.message ?? '');
  const who = `The converter "${column.converter}"`;
  if (status === 'failed') return new Unreadable('converter_failed', message);
  if (status === 'interrupted') {
    const refused = `${who} refused this value${line ? ` at line ${line}` : ''}`;
    return new Unreadable('converter_interrupted', message ? `${refused}: ${message}` : `${refused}.`);
  }
  if (status === 'warning') {
    const warning = {
      column: column.header,
      code: 'converter_warning',
      message: message || `${who} warns about this value.`,
    };
    row.warnings = [...(row.warnings ?? []), warning];
    const raw = row.source.cells[column.index] ?? '';
    if (data === undefined) return readFilled(converting, column, format, raw, cellText(raw));
  }
  const json = status === 'warning' ? data : result.value;
  if (json === undefined)
    return new Unreadable('converter_failed', `${who} returned nothing. Return null for an empty value.`);
  const cell = convertedValue(column, json, { timeZone: format.timeZone, ...converting.plan.stated });
  if (!(cell instanceof Unreadable)) return cell;
  return new Unreadable('converter_failed', `${who} gave a value that cannot be used: ${cell.message}`);
}

/** Gives the leading rows, as many as are converted. */
async function convertColumn(converting: Converting, position: number, name: string, rows: ReadRow[]) {
  const { tx, plan } = converting;
  const column = plan.columns[position] as Column;
  const due = rows.filter(({ cells }) => typeof cells[position] === 'string');
  const shown = shownColumns(plan);
  const runs = due.map(({ cells, source }) => ({
    value: cells[position],
    row: Object.fromEntries(shown.map(([header, index]) => [header, cellText(source.cells[index] ?? '')])),
  }));
  const logic = await orRefusal(() => converterNamed(tx, name, column.header));
  const results =
    logic instanceof Refusal
      ? runs.map((): RunResult => ({ status: 'failed', message: logic.message }))
      : await runAll(converting, logic, column, runs);
  for (const [index, result] of results.entries()) {
    const row = due[index] as ReadRow;
    const cell = cellFrom(converting, position, row, result);
    if (cell instanceof Unreadable) addProblem(row, column.field.name, cell);
    row.cells[position] = cell instanceof Unreadable ? undefined : cell;
  }
  const unreached = due[results.length];
  return unreached ? rows.slice(0, rows.indexOf(unreached)) : rows;
}

/** Puts each converter's values in place of its cells' texts. The rows' sources stay as the file had them. */
export async function convertRows(converting: Converting, rows: ReadRow[]): Promise<ReadRow[]> {
  let converted = rows;
  for (const [position, { converter }] of converting.plan.columns.entries())
    if (converter) converted = await convertColumn(converting, position, converter, converted);
  return converted;
}
