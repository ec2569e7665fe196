import type { Problem } from '../../errors.ts';
import { ID_FIELD } from '../../models/audit-fields.ts';
import { idList, type Scalar, type Value, type Values } from '../../models/model.ts';
import { denial } from '../../records/actor.ts';
import type { Write } from '../../records/change.ts';
import type { Row } from '../../records/row.ts';
import type { Update } from '../../records/save-alone.ts';
import { quoted } from '../../values/unreadable.ts';
import type { Column } from '../plan/column.ts';
import type { Plan } from '../plan/plan.ts';
import { BLANK, type ReadRow } from '../plan/read-row.ts';
import { unguardFormula } from '../source-row.ts';
import type { DirectedRow } from './intent.ts';
import { type Bucket, type LooseLookup, lookupValues, type Snapshot } from './snapshot.ts';

/** A field of the file's own model, and a value of it that some record must have. */
export type Need = [field: string, value: Scalar];

export type Decision = { consulted: Bucket[] } & (
  | { kind: 'write'; write: Write; warnings?: Problem[] }
  /** One for each match in the snapshot, which has them all only if it was asked to. */
  | { kind: 'several'; writes: Update[] }
  | { kind: 'failed' | 'skipped'; problems: Problem[] }
  | { kind: 'waiting'; needs: Need[] }
  /** The snapshot cannot answer for this row. */
  | { kind: 'unknown' }
);

export interface Deciding {
  plan: Plan;
  snapshot: Snapshot;
  ignoreBlanks: boolean;
}

interface Resolved {
  /** The ids that each lookup column stands for, by the column's position in the plan. */
  references: (Value | undefined)[];
  consulted: Bucket[];
  /** Lookups with no match, and those of them that a later row may yet satisfy. */
  missing: Problem[];
  needs: Need[];
  ambiguous: Problem[];
}

function resolveLookups({ plan, snapshot }: Deciding, row: ReadRow): Resolved {
  const resolved: Resolved = { references: [], consulted: [], missing: [], needs: [], ambiguous: [] };
  for (const [position, column] of plan.columns.entries()) {
    const { lookup, field } = column;
    if (!lookup) continue;
    const values = lookupValues(row.cells[position]);
    const ids: number[] = [];
    for (const value of values) {
      const bucket = snapshot.lookUp(column, value);
      const isOwnModel = lookup.target === plan.model;
      if (isOwnModel) resolved.consulted.push(bucket);
      const named = snapshot.named(column, value);
      if (named.length === 1) {
        ids.push(named[0]?.id ?? 0);
        continue;
      }
      const wanted = `${lookup.by.name} ${quoted(String(value))}`;
      if (named.length > 1) {
        const message =
          bucket.rows.length > 1
            ? `Several ${lookup.target.name} records have ${wanted}.`
            : `One ${lookup.target.name} has ${wanted} and another has that id. Add |lookupValue=True or False to the header.`;
        resolved.ambiguous.push({ column: field.name, code: 'ambiguous_lookup', message });
      } else if (isOwnModel && row.source.verdict === 'cycle') {
        const message = `The ${lookup.target.name} with ${wanted} cannot be created first: the file's references form a cycle. Import one of its rows without the reference, then add it.`;
        resolved.missing.push({ column: field.name, code: 'reference_cycle', message });
      } else {
        const orId = (lookup as LooseLookup).orId && /^\d+$/.test(String(value)) ? ' or that id' : '';
        resolved.missing.push({
          column: field.name,
          code: 'not_found',
          message: `No ${lookup.target.name} has ${wanted}${orId}.`,
        });
        if (isOwnModel && !row.source.verdict) resolved.needs.push([lookup.by.name, value as Scalar]);
      }
    }
    if (ids.length === values.length) resolved.references[position] = field.list ? idList(ids) : ids[0];
  }
  return resolved;
}

function valuesOf({ plan, ignoreBlanks }: Deciding, row: ReadRow, { references }: Resolved, before?: Row): Values {
  const values: Values = {};
  for (let position = 0; position < plan.columns.length; position++) {
    const column = plan.columns[position] as Column;
    const { name } = column.field;
    const cell = row.cells[position];
    if (cell === undefined || (before && column.key)) continue;
    if (before && !column.lookup && isStoredUntrimmed(column, row, before[name])) continue;
    if (cell !== BLANK) values[name] = column.lookup && cell !== null ? references[position] : (cell as Scalar);
    else if (before && !ignoreBlanks) values[name] = null;
  }
  return values;
}

/** A cell that equals the stored text, spaces and all, is no change. */
function isStoredUntrimmed(
  { index, fromFile, converter, field }: Column,
  { source }: ReadRow,
  stored: Value | undefined,
): boolean {
  if (typeof stored !== 'string' || fromFile || converter || field.secret || stored.trim().length === stored.length)
    return false;
  return stored === unguardFormula(source.cells[index] ?? '');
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
  const resolved = resolveLookups(deciding, row);
  const { consulted, missing, needs, ambiguous } = resolved;
  const skipped = row.intent?.skipsBadLookups ? [...missing.splice(0), ...ambiguous.splice(0)] : undefined;
  const isHopeless = row.problems !== undefined || missing.length > needs.length;
  if (!isHopeless && (behind || needs.length > 0)) return { kind: 'waiting', needs, consulted };

  // A reference that may yet resolve is not what is wrong with a row that fails for another cause.
  const certain =
    needs.length > 0
      ? missing.filter(({ column }) => plan.model.fieldsByName.get(column ?? '')?.target !== plan.model.name)
      : missing;
  const problems = isHopeless ? [...(row.problems ?? []), ...certain, ...ambiguous] : undefined;
  if (!problems && ambiguous.length > 0) return { kind: 'skipped', problems: ambiguous, consulted };
  const decision = decideByKey(deciding, row, resolved, problems);
  if (skipped?.length && decision.kind === 'write') decision.warnings = skipped.map((each) => leftUnset(plan, each));
  return decision;
}

function decideByKey(deciding: Deciding, row: DirectedRow, resolved: Resolved, problems?: Problem[]): Decision {
  const { plan, snapshot } = deciding;
  const { intent } = row;
  const { consulted } = resolved;
  const stop = (kind: 'failed' | 'skipped', ...found: Problem[]): Decision =>
    problems ? { kind: 'failed', problems: [...problems, ...found], consulted } : { kind, problems: found, consulted };
  const update = (before: Row): Update => ({
    kind: 'update',
    before,
    values: valuesOf(deciding, row, resolved, before),
    problems,
  });
  const keyNames = () => plan.keys.map(({ header }) => header).join(', ');
  const keyProblem = (code: string, message: string) => ({ column: plan.keys[0]?.field.name ?? null, code, message });

  const seeks = plan.keys.length > 0 && intent?.seeks !== false;
  let before: Row | undefined;
  if (seeks) {
    const key = snapshot.keyOf(row);
    if (!key) return stop('failed');
    if (key.every((value) => value === null))
      return stop('failed', keyProblem('empty_key', `The key is empty: ${keyNames()}.`));
    const bucket = snapshot.match(key);
    if (!bucket) return { kind: 'unknown', consulted };
    consulted.push(bucket);
    if (bucket.rows.length > 1 && !intent?.changesAll) {
      const message = `Several ${plan.model.name} records match the key: ${keyNames()}.`;
      return stop(intent ? 'failed' : 'skipped', rowProblem('ambiguous_key', message));
    }
    if (bucket.rows.length > 1 && !problems)
      return { kind: 'several', writes: bucket.rows.toSorted((a, b) => a.id - b.id).map(update), consulted };
    before = bucket.rows[0];
  }

  if (row.deleting) {
    if (before) return { kind: 'write', write: { kind: 'delete', before, problems }, consulted };
    const why = plan.keys.length > 0 ? `No ${plan.model.name} matches the key` : 'The file has no key column';
    return stop('skipped', rowProblem('nothing_to_delete', `${why}, so nothing was deleted.`));
  }
  if (before) return { kind: 'write', write: update(before), consulted };
  if (seeks && plan.keys.some(({ field }) => field === ID_FIELD)) {
    return stop('failed', {
      column: 'id',
      code: 'not_found',
      message: `No ${plan.model.name} has this id. An id can only find an existing record.`,
    });
  }
  if (intent?.creates === false) {
    if (!seeks) return stop('failed');
    return stop('failed', keyProblem('not_found', `No ${plan.model.name} matches the key: ${keyNames()}.`));
  }
  return { kind: 'write', write: { kind: 'create', values: valuesOf(deciding, row, resolved), problems }, consulted };
}
