import type { Problem } from '../../errors.ts';
import { idList, type Scalar, type Value } from '../../models/model.ts';
import { quoted } from '../../values/unreadable.ts';
import type { Column } from '../plan/column.ts';
import type { Plan } from '../plan/plan.ts';
import type { LookupValue, ReadRow } from '../plan/read-row.ts';
import { type Bucket, type LooseLookup, lookupValues, type Snapshot } from './snapshot.ts';

/** A field of the file's own model, and a value of it that some record must have. */
export type Need = [field: string, value: Scalar];

export interface BadLookups {
  /** Lookups with no match, and those of them that a later row may yet satisfy. */
  missing: Problem[];
  needs: Need[];
  ambiguous: Problem[];
}

export interface Resolved {
  /** The ids that each lookup column stands for, by the column's position in the plan. */
  references: (Value | undefined)[];
  consulted: readonly Bucket[];
  bad: BadLookups | undefined;
  /** All that is wrong with the row so far, if it is certain to fail. */
  problems: Problem[] | undefined;
}

const NONE: readonly Bucket[] = [];

/** Most rows consult one bucket, and an array that is pushed to takes room for 17. */
export function consult(resolved: Resolved, bucket: Bucket): void {
  if (resolved.consulted === NONE) resolved.consulted = [bucket];
  else (resolved.consulted as Bucket[]).push(bucket);
}

export function resolveLookups(plan: Plan, snapshot: Snapshot, row: ReadRow): Resolved {
  const { columns } = plan;
  const references = new Array<Value | undefined>(columns.length);
  const resolved: Resolved = { references, consulted: NONE, bad: undefined, problems: undefined };
  for (let position = 0; position < columns.length; position++) {
    const column = columns[position] as Column;
    if (!column.lookup) continue;
    const values = lookupValues(row.cells[position]);
    const ids = new Array<number>(values.length);
    let found = 0;
    for (const value of values) {
      if (column.lookup.target === plan.model) consult(resolved, snapshot.lookUp(column, value));
      const id = snapshot.idOf(column, value);
      if (id !== undefined) ids[found++] = id;
      else {
        resolved.bad ??= { missing: [], needs: [], ambiguous: [] };
        explain(resolved.bad, { plan, snapshot, row }, column, value);
      }
    }
    if (found === values.length) references[position] = column.field.list ? idList(ids) : ids[0];
  }
  return resolved;
}

function explain(
  bad: BadLookups,
  { plan, snapshot, row }: { plan: Plan; snapshot: Snapshot; row: ReadRow },
  column: Column,
  value: LookupValue,
): void {
  const { target, by, orId } = column.lookup as LooseLookup;
  const problem = (code: string, message: string) => ({ column: column.field.name, code, message });
  const isOwnModel = target === plan.model;
  const wanted = `${by.name} ${quoted(String(value))}`;
  if (snapshot.named(column, value).length > 1) {
    const message =
      snapshot.lookUp(column, value).rows.length > 1
        ? `Several ${target.name} records have ${wanted}.`
        : `One ${target.name} has ${wanted} and another has that id. Add |lookupValue=True or False to the header.`;
    bad.ambiguous.push(problem('ambiguous_lookup', message));
  } else if (isOwnModel && row.source.verdict === 'cycle') {
    const message = `The ${target.name} with ${wanted} cannot be created first: the file's references form a cycle. Import one of its rows without the reference, then add it.`;
    bad.missing.push(problem('reference_cycle', message));
  } else {
    const alternative = orId && /^\d+$/.test(String(value)) ? ' or that id' : '';
    bad.missing.push(problem('not_found', `No ${target.name} has ${wanted}${alternative}.`));
    if (isOwnModel && !row.source.verdict) bad.needs.push([by.name, value as Scalar]);
  }
}
