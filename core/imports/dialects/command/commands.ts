import { badFile, type Problem } from '../../../errors.ts';
import { ID_FIELD } from '../../../models/audit-fields.ts';
import { suggestion } from '../../../models/spelling.ts';
import { quoted } from '../../../values/unreadable.ts';
import { leftUnset } from '../../apply/decide.ts';
import type { DirectedRow, Intent } from '../../apply/intent.ts';
import type { Plan } from '../../plan/plan.ts';
import { BLANK, cellText, type ReadRow } from '../../plan/read-row.ts';
import type { FileRecord } from '../../read/records.ts';
import type { RowContent } from '../../source-row.ts';
import { blankParentProblem } from './blank-parent.ts';
import type { FilePlan } from './file-plan.ts';

export const INSERT: Intent = { seeks: false, creates: true, changesAll: false };
const LENIENT_INSERT: Intent = { ...INSERT, skipsBadLookups: true };
/** For a row whose command cannot be followed. Its cells are still checked. */
export const NOTHING: Intent = { seeks: false, creates: false, changesAll: false };

const COMMANDS = new Map<string, Intent>([
  ['INSERT', INSERT],
  ['UPDATE', { seeks: true, creates: false, changesAll: true }],
  ['UPDATEONE', { seeks: true, creates: false, changesAll: false }],
  ['UPSERT', { seeks: true, creates: true, changesAll: true }],
  ['UPSERTONE', { seeks: true, creates: true, changesAll: false }],
]);

const ONLY_INSERT = 'invalidLookupBehavior=Skip needs INSERT in every row';

export interface Command {
  intent: Intent;
  problem?: Problem;
}

export async function demandInserts(rows: AsyncIterable<FileRecord[]>, index: number): Promise<void> {
  for await (const chunk of rows) {
    for (const { cells, line, fault } of chunk) {
      const text = cellText(cells[index] ?? '');
      if (fault || text.toUpperCase() === 'INSERT') continue;
      throw badFile(
        `${ONLY_INSERT}, but line ${line} has ${text ? quoted(text) : 'no command'}. Move such rows to a file of their own.`,
      );
    }
  }
}

/** `filled` are the tables that the row has cells for. */
export function commandOf(file: FilePlan, { cells }: RowContent, filled: Plan[]): Command {
  const { command, header, plans, skipsBadLookups } = file;
  const hasKeys = (some: Plan[]) => some.some(({ keys }) => keys.length > 0);
  const text = command === undefined ? (hasKeys(plans) ? 'UPSERT' : 'INSERT') : cellText(cells[command] ?? '');
  const intent = COMMANDS.get(text.toUpperCase());
  const fail = (code: string, message: string): Command => ({
    intent: NOTHING,
    problem: { column: header[command ?? -1] ?? null, code, message },
  });
  if (!intent) {
    const names = [...COMMANDS.keys()];
    if (text === '') return fail('invalid_command', `The row has no command. Choose from ${names.join(', ')}.`);
    return fail('invalid_command', `${quoted(text)} is not a command.${suggestion(text, names)}`);
  }
  if (filled.length === 0) return fail('empty_row', 'The row has no cell for any table. Fill it in, or remove it.');
  if (intent === INSERT) return { intent: skipsBadLookups ? LENIENT_INSERT : INSERT };
  if (skipsBadLookups) return fail('invalid_command', `${ONLY_INSERT}.`);
  if (hasKeys(filled)) {
    const problem = blankParentProblem(file, filled, intent);
    return problem ? { intent: NOTHING, problem } : { intent };
  }
  const empty = plans.flatMap(({ keys }) => keys.map((key) => key.header));
  if (empty.length > 0) return fail('empty_key', `The key is empty: ${empty.join(', ')}.`);
  const message = `${text.toUpperCase()} needs a column that finds the record. Add |RecordIdentifier=True to its header.`;
  return fail('no_identifier', message);
}

/** A row of one table under its command. */
export function directed(plan: Plan, read: ReadRow, { intent, problem }: Command): DirectedRow {
  const row: DirectedRow = read;
  row.intent = intent;
  if (row.malformed) return row;
  if (intent.skipsBadLookups) skipBadLookups(plan, row);
  if (problem) row.problems = [problem, ...(row.problems ?? [])];
  const idColumn = plan.keys.find(({ field }) => field === ID_FIELD);
  if (!idColumn || !intent.creates) return row;
  const id = row.cells[plan.columns.indexOf(idColumn)];
  // A record that is yet to be made has no id to give.
  if (intent.seeks && plan.keys.length === 1 && (id === BLANK || id === null)) row.intent = INSERT;
  if (!intent.seeks && id !== BLANK && id !== null) {
    const message = 'The id was ignored, because Millrace gives a new record its own.';
    row.warnings = [...(row.warnings ?? []), { column: idColumn.header, code: 'id_ignored', message }];
  }
  return row;
}

/** The lookups that are bad on their face. `decide` finds those that name no record. */
function skipBadLookups(plan: Plan, row: ReadRow): void {
  if (!row.problems) return;
  const isLookup = ({ column }: Problem) =>
    plan.columns.some(({ field, lookup, read }) => field.name === column && (lookup || read || field.options));
  const { skipped, kept } = Object.groupBy(row.problems, (problem) => (isLookup(problem) ? 'skipped' : 'kept'));
  row.problems = kept;
  if (skipped) row.warnings = [...(row.warnings ?? []), ...skipped.map((problem) => leftUnset(plan, problem))];
}
