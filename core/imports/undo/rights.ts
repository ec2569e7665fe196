import { modelWithId } from '../../models/catalog.ts';
import { ATTACHMENT_MODEL, type Catalog, type Model } from '../../models/model.ts';
import { type Actor, demand, type Method } from '../../records/actor.ts';
import type { Step } from './history.ts';

const REVERSE: Record<Step['kind'], Method> = { create: 'DELETE', update: 'PUT', delete: 'POST' };

export function modelOf(catalog: Catalog, step: Pick<Step, 'model'>): Model | undefined {
  return modelWithId({ catalog }, step.model);
}

/** An attachment goes with the record that has it. */
export function demandReversal(catalog: Catalog, actor: Actor, step: Pick<Step, 'model' | 'kind'>): void {
  const model = modelOf(catalog, step);
  if (model && model.name !== ATTACHMENT_MODEL) demand(actor, REVERSE[step.kind], model.name);
}
