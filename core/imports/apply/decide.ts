import type { Problem } from '../../errors.ts';
import { ID_FIELD } from '../../models/audit-fields.ts';
import { type Scalar, sameValue, type Value, type Values } from '../../models/model.ts';
import { denial } from '../../records/actor.ts';
import type { Write } from '../../records/change.ts';
import type { Row } from '../../records/row.ts';
import type { UpdateWrite } from '../../records/save-alone.ts';
import { quoted } from '../../values/unreadable.ts';
import type { Column } from '../plan/column.ts';
import type { Plan } from '../plan/plan.ts';
import { BLANK, type Cell, cellText, type ReadRow } from '../plan/read-row.ts';
import { unguardFormula } from '../source-row.ts';
import type { DirectedRow } from './intent.ts';
import { type BadLookups, consult, type Need, type Resolved, resolveLookups } from './resolve-lookups.ts';
import { type Bucket, isEmptyKey, type Snapshot } from './snapshot.ts';

export type Decision = { consulted: readonly Bucket[] } & (
  | { kind: 'write'; write: Write; warnings?: Problem[] }
  | { kind: 'unchanged'; id: number }
  /** One for each match in the snapshot, which has them all only if it was asked to. */
  | { kind: 'several'; writes: UpdateWrite[] }
  | { kind: 'failed' | 'skipped'; problems: Problem[] }
  | { kind: 'waiting'; needs: Need[] }
  /** The snapshot cannot answer for this row. */
  | { kind: 'unknown' }
);

export interface Deciding {
  plan: Plan;
  snapshot: Snapshot;
  ignoreBlanks: boolean;
  /** Whether a row that equals its record may be called unchanged without the write pipeline. */
  passesEqual?: boolean;
}

/** What a row says of one column's field. Undefined where it leaves the field alone. */
function valueAt(
  { plan, ignoreBlanks }: Deciding,
  row: ReadRow,
  { references }: Resolved,
  position: number,
  before?: Row,
): Value | undefined {
  const column = plan.columns[position] as Column;
  const cell = row.cells[position];
  if (cell === undefined || (before && column.key)) return undefined;
  if (before && !column.lookup && isStoredUntrimmed(column, row, cell, before[column.field.name])) return undefined;
  if (cell === BLANK) return before && !ignoreBlanks ? null : undefined;
  return column.lookup && cell !== null ? references[position] : (cell as Scalar);
}

function valuesOf(deciding: Deciding, row: ReadRow, resolved: Resolved, before?: Row): Values {
  const { columns } = deciding.plan;
  const values: Values = {};
  for (let position = 0; position < columns.length; position++) {
    const value = valueAt(deciding, row, resolved, position, before);
    if (value !== undefined) values[(columns[position] as Column).field.name] = value;
  }
  return values;
}

function equalsRecord(deciding: Deciding, row: ReadRow, resolved: Resolved, before: Row): boolean {
  const { columns } = deciding.plan;
  for (let position = 0; position < columns.length; position++) {
    const value = valueAt(deciding, row, resolved, position, before);
    if (value !== undefined && !sameValue(value, before[(columns[position] as Column).field.name])) return false;
  }
  return true;
}

/** A cell that equals the stored text, spaces and all, is no change. */
function isStoredUntrimmed(
  { index, fromFile, converter, field }: Column,
  { source }: ReadRow,
  cell: Cell,
  stored: Value | undefined,
): boolean {
  if (stored === cell || typeof stored !== 'string' || fromFile || converter || field.secret) return false;
  return stored.trim().length < stored.length && stored === unguardFormula(source.cells[index] ?? '');
}

function rowProblem(code: string, message: string): Problem {
  return { column: null, code, message };
}

/** The warning that stands in for a bad lookup's problem. */
export function leftUnset({ columns }: Plan, { column, code, message }: Problem): Problem {
  const header = columns.find(({ field }) => field.name === column)?.header ?? column;
  return { column: header, code, message: `${message} The field was left unset.` };
}

/** What one row does to the records as they stand. `behind` says that an earlier row with its key is waiting. */
export function decide(deciding: Deciding, row: DirectedRow, behind: boolean): Decision {
  const { plan } = deciding;
  if (row.malformed) return { kind: 'failed', problems: row.problems ?? [], consulted: [] };
  if (row.deleting && !plan.mayDelete) {
    return { kind: 'failed', problems: [rowProblem('forbidden', denial('DELETE', plan.model.name))], consulted: [] };
  }
  const resolved = resolveLookups(plan, deciding.snapshot, row);
  if (resolved.bad || row.problems || behind) return decideTroubled(deciding, row, resolved, behind);
  return decideByKey(deciding, row, resolved);
}

function decideTroubled(deciding: Deciding, row: DirectedRow, resolved: Resolved, behind: boolean): Decision {
  const { plan } = deciding;
  const { consulted, bad = { missing: [], needs: [], ambiguous: [] } } = resolved;
  const { missing, needs, ambiguous } = bad;
  const skipped = row.intent?.skipsBadLookups ? [...missing.splice(0), ...ambiguous.splice(0)] : undefined;
  const isHopeless = row.problems !== undefined || missing.length > needs.length;
  if (!isHopeless && (behind || needs.length > 0)) return { kind: 'waiting', needs, consulted };

  if (isHopeless) resolved.problems = [...(row.problems ?? []), ...certainlyMissing(plan, bad), ...ambiguous];
  else if (ambiguous.length > 0) return { kind: 'skipped', problems: ambiguous, consulted };
  const decision = decideByKey(deciding, row, resolved);
  if (skipped?.length && decision.kind === 'write') decision.warnings = skipped.map((each) => leftUnset(plan, each));
  return decision;
}

/** A reference that may yet resolve is not what is wrong with a row that fails for another cause. */
function certainlyMissing({ model }: Plan, { missing, needs }: BadLookups): Problem[] {
  if (needs.length === 0) return missing;
  return missing.filter(({ column }) => model.fieldsByName.get(column ?? '')?.target !== model.name);
}

function keyNames({ keys }: Plan): string {
  return keys.map(({ header }) => header).join(', ');
}

function keyProblem({ keys }: Plan, code: string, message: string): Problem {
  return { column: keys[0]?.field.name ?? null, code, message };
}

/** A command file's headers are long, so its row is told the values that were sought. */
function noMatch({ model, keys }: Plan, { source }: ReadRow): string {
  const values = keys
    .filter(({ index }) => index >= 0)
    .map(({ field, lookup, index }) => {
      const name = lookup ? `${field.name}.${lookup.by.name}` : field.name;
      return `${name} ${quoted(cellText(source.cells[index] ?? ''))}`;
    });
  const parents = keys.flatMap(({ index, field }) => (index < 0 && field.target) || []).join(' and ');
  const sought = values.length > 0 ? `has ${values.join(' and ')}` : 'exists';
  return `No ${model.name} ${sought}${parents && ` within the row's ${parents}`}.`;
}

/** The row goes no further. One that had problems already fails, whatever else is found. */
function stop({ consulted, problems }: Resolved, kind: 'failed' | 'skipped', ...found: Problem[]): Decision {
  return problems
    ? { kind: 'failed', problems: [...problems, ...found], consulted }
    : { kind, problems: found, consulted };
}

function updateOf(deciding: Deciding, row: ReadRow, resolved: Resolved, before: Row): UpdateWrite {
  return { kind: 'update', before, values: valuesOf(deciding, row, resolved, before), problems: resolved.problems };
}

function decideByKey(deciding: Deciding, row: DirectedRow, resolved: Resolved): Decision {
  const { plan, snapshot } = deciding;
  const { intent } = row;
  const { problems } = resolved;
  if (plan.keys.length === 0 || intent?.seeks === false) return decideUnmatched(deciding, row, resolved, false);
  const key = snapshot.keyOf(row);
  if (!key) return stop(resolved, 'failed');
  if (isEmptyKey(key))
    return stop(resolved, 'failed', keyProblem(plan, 'empty_key', `The key is empty: ${keyNames(plan)}.`));
  const bucket = snapshot.match(key);
  if (!bucket) return { kind: 'unknown', consulted: resolved.consulted };
  consult(resolved, bucket);
  const { consulted } = resolved;
  const { rows } = bucket;
  if (rows.length > 1 && !intent?.changesAll) {
    const message = `Several ${plan.model.name} records match the key: ${keyNames(plan)}.`;
    return stop(resolved, intent ? 'failed' : 'skipped', rowProblem('ambiguous_key', message));
  }
  if (rows.length > 1 && !problems) {
    const writes = rows.toSorted((a, b) => a.id - b.id).map(updateOf.bind(null, deciding, row, resolved));
    return { kind: 'several', writes, consulted };
  }
  const before = rows[0];
  if (!before) return decideUnmatched(deciding, row, resolved, true);
  if (row.deleting) return { kind: 'write', write: { kind: 'delete', before, problems }, consulted };
  if (deciding.passesEqual && !problems && equalsRecord(deciding, row, resolved, before))
    return { kind: 'unchanged', id: before.id, consulted };
  return { kind: 'write', write: updateOf(deciding, row, resolved, before), consulted };
}

/** For a row without a record, whether or not it `sought` one. */
function decideUnmatched(deciding: Deciding, row: DirectedRow, resolved: Resolved, sought: boolean): Decision {
  const { plan } = deciding;
  const { consulted, problems } = resolved;
  if (row.deleting) {
    const why = plan.keys.length > 0 ? `No ${plan.model.name} matches the key` : 'The file has no key column';
    return stop(resolved, 'skipped', rowProblem('nothing_to_delete', `${why}, so nothing was deleted.`));
  }
  if (sought && plan.keys.some(isId)) {
    const lack = row.intent ? noMatch(plan, row) : `No ${plan.model.name} has this id.`;
    const message = `${lack} An id can only find an existing record.`;
    return stop(resolved, 'failed', { column: 'id', code: 'not_found', message });
  }
  if (row.intent?.creates === false)
    return sought
      ? stop(resolved, 'failed', keyProblem(plan, 'not_found', noMatch(plan, row)))
      : stop(resolved, 'failed');
  return { kind: 'write', write: { kind: 'create', values: valuesOf(deciding, row, resolved), problems }, consulted };
}

function isId({ field }: Column): boolean {
  return field === ID_FIELD;
}
