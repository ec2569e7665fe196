import { idsOf, type Model } from '../models/model.ts';
import { type Change, recordOf } from './change.ts';
import { tupleOf } from './row.ts';

/** What a change takes hold of, and what it lets go: unique values, and records that can be referred to. */
interface Footprint {
  holds: string[];
  frees: string[];
}

function footprint(model: Model, change: Change): Footprint {
  const { before, after } = change;
  const record = `record ${recordOf(change).id}`;
  const print: Footprint = after ? { holds: [record], frees: [] } : { holds: [], frees: [record] };
  for (const [index, key] of model.uniqueKeys.entries()) {
    if (change.kind === 'update' && !key.some((field) => change.fields.includes(field))) continue;
    for (const [row, tokens] of [
      [before, print.frees],
      [after, print.holds],
    ] as const) {
      const tuple = row ? tupleOf(row, key) : [null];
      if (!tuple.includes(null)) tokens.push(`key ${index} ${JSON.stringify(tuple)}`);
    }
  }
  for (const field of model.fields) {
    if (field.target !== model.name) continue;
    for (const id of [...idsOf(before?.[field.name]), ...idsOf(after?.[field.name])]) print.holds.push(`record ${id}`);
    // A deleted record's lists may not have been read, so whom it lets go is unknown.
    if (field.list) print.holds.push('lists');
    if (field.list && !after) print.frees.push('lists');
  }
  return print;
}

/**
 * Cuts changes into runs whose order does not matter, so that a run can be a few set statements and
 * still fail or succeed exactly as its changes would one by one.
 */
export function orderFreeRuns(model: Model, changes: Change[]): Change[][] {
  const keyFields = model.uniqueKeys.flat();
  const freesNothing = (change: Change) =>
    change.kind === 'create' || (change.kind === 'update' && !change.fields.some((field) => keyFields.includes(field)));
  if (changes.every(freesNothing)) return changes.length > 0 ? [changes] : [];

  const runs: Change[][] = [];
  let run = { changes: [] as Change[], held: new Set<string>(), freed: new Set<string>() };
  for (const change of changes) {
    const { holds, frees } = footprint(model, change);
    if (holds.some((token) => run.freed.has(token)) || frees.some((token) => run.held.has(token))) {
      runs.push(run.changes);
      run = { changes: [], held: new Set(), freed: new Set() };
    }
    run.changes.push(change);
    for (const token of holds) run.held.add(token);
    for (const token of frees) run.freed.add(token);
  }
  return [...runs, run.changes];
}
