import { z } from 'zod';
import type { Core } from '../core/core.ts';
import { findModel, modelNamed } from '../core/models/catalog.ts';
import type { Model } from '../core/models/model.ts';
import { type Actor, demand, type Method } from '../core/records/actor.ts';
import type { Tx } from '../core/records/context.ts';
import { transact } from '../core/records/tx.ts';
import { text } from './route.ts';

const nameOrId = z.union([z.string().min(1), z.int()]);

/** What narrows a search or an export besides its conditions. */
export const narrowing = {
  filter: z
    .union(nameOrId.options, "Expected a filter's id or name")
    .nullish()
    .describe("A stored filter's id or name."),
  form: z
    .union([nameOrId, z.array(nameOrId).max(5)], "Expected a form's id or name")
    .nullish()
    .describe('Forms, by id or name, whose conditions apply too.'),
  text: text.max(1000).nullish().describe('Words to search for.'),
};

export const ofModel = z.object({ model: z.string().describe("A model's name, such as `Order`.") });

interface ModelCall {
  core: Core;
  actor: Actor;
  params: { model: string };
}

/** The right is checked before the model is looked for, so that a refusal does not tell which models exist. */
export function onModel<T>(
  { core, actor, params }: ModelCall,
  method: Method,
  work: (tx: Tx, model: Model) => Promise<T>,
): Promise<T> {
  const writes = method === 'GET' ? undefined : params.model;
  const checked = (tx: Tx) => {
    demand(actor, method, findModel(tx.catalog, params.model)?.name ?? params.model);
    return work(tx, modelNamed(tx.catalog, params.model));
  };
  return transact(core, actor, checked, writes);
}
