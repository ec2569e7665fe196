import { Refusal } from '../errors.ts';
import type { Model, Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { keepExactNumbers } from '../values/exact-json.ts';
import { parseConditions } from './tree.ts';

export function conditionsOf(filter: Values): unknown {
  return JSON.parse(String(filter.conditions ?? '{}'), keepExactNumbers);
}

/** Why the actor cannot run this filter, if there is a reason. */
export function faultOf(tx: Tx, model: Model, filter: Values): Refusal | undefined {
  try {
    parseConditions(tx, model, conditionsOf(filter));
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
