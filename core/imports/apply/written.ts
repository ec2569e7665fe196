import { ID_FIELD } from '../../models/audit-fields.ts';
import type { Field, Scalar } from '../../models/model.ts';
import type { Change } from '../../records/change.ts';
import { type Row, tokenOf, tupleOf } from '../../records/row.ts';
import { keyFields, type Plan } from '../plan/plan.ts';
import type { LooseLookup } from './snapshot.ts';

/** For each value that changes took from a record or gave it, the number of the latest slice that did. */
type Trail = Map<Scalar, number>;

/** The keys and looked-up values that a chunk's slices have changed. A slice that was read without them is stale. */
export class Written {
  readonly #trails = new Map<string, { by: Field[]; trail: Trail }>();

  constructor(plan: Plan) {
    const { model, columns } = plan;
    const lookups: LooseLookup[] = columns.flatMap(({ lookup }) => (lookup?.target === model ? lookup : []));
    const sought = lookups.flatMap(({ by, orId }) => (orId ? [[by], [ID_FIELD]] : [[by]]));
    for (const by of [keyFields(plan), ...sought])
      if (by.length > 0) this.#trails.set(nameOf(by), { by, trail: new Map() });
  }

  add(slice: number, changes: Change[]): void {
    for (const { by, trail } of this.#trails.values()) {
      const note = (record: Row | undefined) => record && trail.set(tokenOf(tupleOf(record, by)), slice);
      for (const change of changes) {
        note(change.after);
        if (change.kind !== 'update' || by.some((field) => change.fields.includes(field))) note(change.before);
      }
    }
  }

  /** Whether the slice `since`, or a later one, has changed a record that had or has one of these values. */
  touches(by: Field[], tokens: Iterable<Scalar>, since: number): boolean {
    const trail = this.#trails.get(nameOf(by))?.trail;
    if (trail?.size) for (const token of tokens) if ((trail.get(token) ?? -1) >= since) return true;
    return false;
  }
}

function nameOf(fields: Field[]): string {
  return fields.map(({ name }) => name).join('\0');
}
