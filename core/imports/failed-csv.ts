import { stringify } from 'csv-stringify/sync';
import { withSession } from '../db/session.ts';
import type { Tenant } from '../db/tables.ts';
import type { Store } from '../records/context.ts';
import { MARKER } from './dialects/data-loader/layout.ts';
import { type ImportRecord, shapeOf } from './import-record.ts';
import { REPORT_COLUMNS } from './plan/plan.ts';
import { openRowsOf, type ProblemRow } from './problem-rows.ts';
import { type Part, partOf } from './shape.ts';
import { absenceNote, guardFormula, lacksCell, unguardFormula } from './source-row.ts';

const PAGE = 1000;
const PLAIN_NUMBER = /^-?\d[\d.,]*$/;
const SECRET_LEFT_OUT = 'Its password was left out of this file: fill it in again, or use retry.';
const FAULT_MARK = 'Check every cell of this row, then remove this one.';

/** A cell as its file had it, made safe for a spreadsheet without a change of meaning. */
function safeCell(raw: string): string {
  return PLAIN_NUMBER.test(raw) ? raw : guardFormula(unguardFormula(raw));
}

function csvLine(cells: string[], quotedNulls: number[] = []): string {
  return stringify([cells], {
    record_delimiter: 'windows',
    // Without quotes, a leading `;` would start a comment.
    quoted_match: /^\s*;|[\r\n]/,
    cast: { string: (value, { index }) => (quotedNulls.includes(index) ? { value, quoted: true } : value) },
  });
}

/** The indexes of the columns that the file had before `failed.csv` added its own. */
function ownColumns({ header }: Part): number[] {
  return [...header.keys()].filter((index) => !REPORT_COLUMNS.includes(header[index] ?? ''));
}

function headerLine(part: Part, recordId: string[]): string {
  return csvLine([
    ...recordId,
    ...ownColumns(part).map((index) => safeCell(part.header[index] ?? '')),
    ...REPORT_COLUMNS,
  ]);
}

/** The open rows as a file that can be mended and uploaded. A Data Loader file's are in its CSV form. */
export async function* failedCsv(store: Store, tenant: Tenant, record: ImportRecord): AsyncGenerator<string> {
  const shape = shapeOf(record);
  const isDataLoader = shape.dialect === 'data-loader';
  const headed = new Map<string, Part>();
  const linesOf = (row: ProblemRow) => {
    if (!isDataLoader) return reportLine(record, shape, [], row);
    const part = partOf(shape, row.content);
    const header = headed.get(part.model) === part ? '' : headerLine(part, [part.model]);
    headed.set(part.model, part);
    return header + reportLine(record, part, [part.model], row);
  };
  // The byte-order mark is what makes Excel read UTF-8.
  yield `\uFEFF${isDataLoader ? csvLine([MARKER, 'csv']) : headerLine(shape, [])}`;
  for (let after = 0; ; ) {
    const rows = (await withSession(store.pool, tenant, (session) =>
      openRowsOf(session, record).where('row', '>', after).limit(PAGE).execute(),
    )) as ProblemRow[];
    if (rows.length === 0) return;
    yield rows.map(linesOf).join('');
    after = rows.at(-1)?.row ?? after;
  }
}

function reportLine(
  { id }: ImportRecord,
  part: Part,
  recordId: string[],
  { row, content, problems }: ProblemRow,
): string {
  const own = ownColumns(part);
  const error = problems.map(({ column, message }) => (column ? `${column}: ${message}` : message)).join(' ');
  const cells = own.map((index) => safeCell(content.cells[index] ?? ''));
  // Cells that had no header go last, where they still have none and still fail the row until someone mends it.
  const extra = content.cells.slice(part.header.length).map(safeCell);
  // Written out again, a malformed row is well formed, and would go in unread without such a cell.
  if (content.fault) extra.push(FAULT_MARK);
  if (content.joinsNext) extra.push('+');
  const absent = [...own.keys()].filter((position) => lacksCell(content, own[position] ?? 0));
  const note = [error, content.hashes && SECRET_LEFT_OUT, absenceNote(absent), `[import ${id}]`]
    .filter(Boolean)
    .join(' ');
  const quotedNulls = content.quotedNulls?.map((index) => own.indexOf(index) + recordId.length);
  return csvLine([...recordId, ...cells, String(row), guardFormula(note), ...extra], quotedNulls);
}
