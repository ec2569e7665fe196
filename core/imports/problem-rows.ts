import type { Session } from '../db/session.ts';
import { type Problem, Refusal } from '../errors.ts';
import type { Page, Paging } from '../records/paging.ts';
import type { FieldChange } from './apply/field-changes.ts';
import { familyOf, type ImportRecord, isDryRun, shapeOf } from './import-record.ts';
import { filterRows, isNarrowing, type RowFilter } from './row-filter.ts';
import { partOf, type Shape } from './shape.ts';
import type { RowContent } from './source-row.ts';

export const ROW_OUTCOMES = ['failed', 'skipped', 'warning', 'created', 'updated', 'deleted'] as const;
type RowOutcome = (typeof ROW_OUTCOMES)[number];

export interface ProblemRow {
  row: number;
  line: number;
  outcome: string;
  open: boolean;
  content: RowContent;
  problems: Problem[];
  changes: FieldChange[] | null;
}

export interface ProblemRowJson extends Omit<ProblemRow, 'content' | 'problems' | 'changes'> {
  changes?: FieldChange[];
  /** Set in a file that may have records of several models. */
  model?: string;
  /** Set where the row commits with the next. */
  joinsNext?: boolean;
  /** The cells as the file had them, by header. */
  values: Record<string, string>;
  /** Cells beyond the header's last. */
  extraCells?: string[];
  problems: (Problem & { value: string | null })[];
}

const COLUMNS = ['row', 'line', 'outcome', 'open', 'content', 'problems', 'changes'] as const;

function toJson(shape: Shape, { content, problems, changes, ...place }: ProblemRow): ProblemRowJson {
  const { cells, part, joinsNext } = content;
  const { model, header } = partOf(shape, content);
  const named = header.slice(0, cells.length).map((name, index) => [name, cells[index] ?? ''] as const);
  return {
    ...place,
    model: part === undefined ? undefined : model,
    joinsNext,
    changes: changes ?? undefined,
    values: Object.fromEntries(named),
    extraCells: cells.length > header.length ? cells.slice(header.length) : undefined,
    problems: problems.map((problem) => ({ ...problem, value: cells[header.indexOf(problem.column ?? '\0')] ?? null })),
  };
}

/** The rows that failed, were skipped or got a warning in this import; without `outcomes`, the first two. */
export async function listProblemRows(
  session: Session,
  record: ImportRecord,
  outcomes: readonly RowOutcome[] = ['failed', 'skipped'],
  query: Paging & RowFilter,
): Promise<Page<ProblemRowJson>> {
  if (!isDryRun(record) && outcomes.some((outcome) => ['created', 'updated', 'deleted'].includes(outcome))) {
    throw new Refusal(
      'conflict',
      'no_dry_run',
      `Only a dry run lists such rows. See /api/imports/${record.id}/ids for their records.`,
    );
  }
  const matching = session.db
    .selectFrom('_import_rows')
    .where('import', '=', record.id)
    .where('outcome', 'in', outcomes);
  const found = isNarrowing(query) ? await filterRows(session, record, outcomes, query) : undefined;
  const page = found
    ? matching.where('row', '=', (eb) => eb.fn.any(eb.val(found.items)))
    : matching.limit(query.limit).offset(query.offset);
  const rows = await page.select(COLUMNS).orderBy('row').execute();
  const totals = { ...record, warning: record.warned };
  const shape = shapeOf(record);
  return {
    items: rows.map((row) => toJson(shape, row as ProblemRow)),
    total: found?.total ?? [...new Set(outcomes)].reduce((sum, outcome) => sum + totals[outcome], 0),
  };
}

/** The rows that are open in an import's family, each as its latest try left it, edits included. */
export function openRowsOf({ db }: Session, record: ImportRecord) {
  return db
    .selectFrom('_import_rows')
    .distinctOn('row')
    .select(COLUMNS)
    .where('family', '=', familyOf(record))
    .where('open', '=', true)
    .orderBy('row')
    .orderBy('import', 'desc');
}
