import { z } from 'zod';
import { listConditions } from '../core/filters/conditions.ts';
import { countMatching, findMatching, type Search, searchSchema, sortSchema } from '../core/filters/search.ts';
import { filterConditions } from '../core/filters/usable-filters.ts';
import { showRecords, type View, viewSchema } from '../core/hooks/show.ts';
import type { Model } from '../core/models/model.ts';
import type { Tx } from '../core/records/context.ts';
import { filterRoutes } from './filters.ts';
import { ofModel, onModel } from './on-model.ts';
import { paging, route } from './route.ts';

const filter = z.union([z.string().min(1), z.int()], "Expected a filter's id or name").nullish();

async function pageOf(tx: Tx, model: Model, request: Search & View & { filter?: z.infer<typeof filter> }) {
  const stored = request.filter == null ? [] : await filterConditions(tx, model, request.filter);
  const conditions = [...listConditions(model, stored), ...listConditions(model, request.conditions)];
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
    query: z.strictObject({ sort: sortSchema.optional(), filter, ...paging, ...viewSchema.shape }),
    handle: (call) => onModel(call, 'GET', (tx, model) => pageOf(tx, model, call.query)),
  }),
  route({
    method: 'post',
    path: '/api/records/:model/search',
    summary: 'Lists the records that meet conditions',
    params: ofModel,
    query: z.strictObject(viewSchema.shape),
    body: searchSchema.extend({ filter, ...paging, ...viewSchema.shape }),
    handle: (call) => onModel(call, 'GET', (tx, model) => pageOf(tx, model, { ...call.query, ...call.body })),
  }),
  ...filterRoutes,
];
