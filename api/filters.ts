import { z } from 'zod';
import { createOwnFilter, deleteOwnFilter, updateOwnFilter } from '../core/filters/saved-filters.ts';
import { listFilters } from '../core/filters/usable-filters.ts';
import { transact } from '../core/records/tx.ts';
import { NOTHING } from './answer.ts';
import { ofModel, onModel } from './on-model.ts';
import { paging, route, text, wholeNumber } from './route.ts';
import { listOf } from './schemas/common.ts';
import { conditions, filterJson } from './schemas/filters.ts';

const ofFilter = z.object({ id: wholeNumber });

const filter = z.strictObject({
  name: text.trim().min(1).max(255),
  conditions,
  label: text.max(255).nullish(),
  icon: text.max(255).nullish(),
  description: text.max(2000).nullish(),
  displaySequence: z.int32().nullish(),
  isDefault: z.boolean().optional(),
});

export const filterRoutes = [
  route({
    method: 'get',
    path: '/api/filters',
    operationId: 'listFilters',
    summary: 'Lists the filters that the caller may use on a model',
    query: z.strictObject({ ...ofModel.shape, ...paging, limit: paging.limit.default(1000) }),
    answer: listOf(filterJson),
    handle: ({ query: { model, limit, offset }, ...call }) =>
      onModel({ ...call, params: { model } }, 'GET', async (tx, model) => {
        const filters = await listFilters(tx, model);
        return { items: filters.slice(offset, offset + limit), total: filters.length };
      }),
  }),
  route({
    method: 'post',
    path: '/api/filters',
    operationId: 'createFilter',
    summary: 'Saves a filter for the caller alone',
    body: filter.extend(ofModel.shape),
    status: 201,
    answer: filterJson,
    handle: ({ body: { model, ...json }, ...call }) =>
      onModel({ ...call, params: { model } }, 'GET', (tx, model) => createOwnFilter(tx, model, json)),
  }),
  route({
    method: 'patch',
    path: '/api/filters/:id',
    operationId: 'updateFilter',
    summary: "Changes one of the caller's own filters",
    params: ofFilter,
    body: filter.partial(),
    answer: filterJson,
    handle: ({ core, actor, params, body }) => transact(core, actor, (tx) => updateOwnFilter(tx, params.id, body)),
  }),
  route({
    method: 'delete',
    path: '/api/filters/:id',
    operationId: 'deleteFilter',
    summary: "Deletes one of the caller's own filters",
    params: ofFilter,
    status: 204,
    answer: NOTHING,
    handle: ({ core, actor, params }) => transact(core, actor, (tx) => deleteOwnFilter(tx, params.id)),
  }),
];
