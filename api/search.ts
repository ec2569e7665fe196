import { z } from 'zod';
import { listConditions } from '../core/filters/conditions.ts';
import { countMatching, findMatching, type Search, searchSchema, sortSchema } from '../core/filters/search.ts';
import { showRecords, type View, viewSchema } from '../core/hooks/show.ts';
import type { Model } from '../core/models/model.ts';
import type { Tx } from '../core/records/tx.ts';
import { ofModel, onModel } from './on-model.ts';
import { paging, route } from './route.ts';

async function pageOf(tx: Tx, model: Model, request: Search & View) {
  const conditions = listConditions(model, request.conditions);
  const rows = await findMatching(tx, model, { ...request, conditions });
  const total = await countMatching(tx, model, conditions);
  const view = viewSchema.parse(request);
  return { items: await showRecords(tx, model, rows, view, conditions.length > 0 ? 'LIST_SEARCH' : 'LIST'), total };
}

export const searchRoutes = [
  route({
    method: 'get',
    path: '/api/records/:model',
    summary: "Lists a model's records",
    params: ofModel,
    query: z.strictObject({ sort: sortSchema.optional(), ...paging, ...viewSchema.shape }),
    handle: (call) => onModel(call, 'GET', (tx, model) => pageOf(tx, model, call.query)),
  }),
  route({
    method: 'post',
    path: '/api/records/:model/search',
    summary: 'Lists the records that meet conditions',
    params: ofModel,
    query: z.strictObject(viewSchema.shape),
    body: searchSchema.extend({ ...paging, ...viewSchema.shape }),
    handle: (call) => onModel(call, 'GET', (tx, model) => pageOf(tx, model, { ...call.query, ...call.body })),
  }),
];
