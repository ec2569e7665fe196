import { z } from 'zod';
import { countMatching, findMatching, type Search, searchSchema, sortSchema } from '../core/filters/search.ts';
import { withExcerpts } from '../core/forms/excerpts.ts';
import { type Narrowing, selectionOf } from '../core/forms/search-form.ts';
import { withTransients } from '../core/forms/transients.ts';
import { showRecords, type View, viewSchema } from '../core/hooks/show.ts';
import type { Model } from '../core/models/model.ts';
import type { Tx } from '../core/records/context.ts';
import { filterRoutes } from './filters.ts';
import { narrowing, ofModel, onModel } from './on-model.ts';
import { paging, route } from './route.ts';
import { listOf } from './schemas/common.ts';
import { conditions } from './schemas/filters.ts';
import { recordJson } from './schemas/records.ts';

async function pageOf(tx: Tx, model: Model, request: Search & View & Narrowing) {
  const { forms, selection } = await selectionOf(tx, model, request);
  const rows = await findMatching(tx, model, { ...request, ...selection });
  const total = await countMatching(tx, model, selection);
  const page = selection.conditions.length > 0 || selection.words ? 'LIST_SEARCH' : 'LIST';
  const records = await showRecords(tx, model, rows, viewSchema.parse(request), page);
  const items = await withTransients(tx, model, forms[0]?.fields ?? [], records);
  return { items: selection.words ? await withExcerpts(tx, selection.words, items) : items, total };
}

export const searchRoutes = [
  route({
    method: 'get',
    path: '/api/records/:model',
    operationId: 'listRecords',
    summary: "Lists a model's records",
    params: ofModel,
    query: z.strictObject({ sort: sortSchema.optional(), ...narrowing, ...paging, ...viewSchema.shape }),
    answer: listOf(recordJson),
    handle: (call) => onModel(call, 'GET', (tx, model) => pageOf(tx, model, call.query)),
  }),
  route({
    method: 'post',
    path: '/api/records/:model/search',
    operationId: 'searchRecords',
    summary: 'Lists the records that meet conditions',
    params: ofModel,
    query: z.strictObject(viewSchema.shape),
    body: searchSchema
      .extend({ conditions: conditions.nullish(), ...narrowing, ...paging, ...viewSchema.shape })
      .meta({ examples: [{ conditions: { id: { matchMode: '>', value: 0 } }, sort: '-id', limit: 10 }] }),
    answer: listOf(recordJson),
    handle: (call) => onModel(call, 'GET', (tx, model) => pageOf(tx, model, { ...call.query, ...call.body })),
  }),
  ...filterRoutes,
];
