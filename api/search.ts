import { z } from 'zod';
import { showRecords, viewSchema } from '../core/hooks/show.ts';
import { listRows } from '../core/records/list.ts';
import { ofModel, onModel } from './on-model.ts';
import { paging, route } from './route.ts';

export const searchRoutes = [
  route({
    method: 'get',
    path: '/api/records/:model',
    summary: "Lists a model's records",
    params: ofModel,
    query: z.strictObject({ ...paging, ...viewSchema.shape }),
    handle: (call) =>
      onModel(call, 'GET', async (tx, model) => {
        const { items, total } = await listRows(tx, model, call.query);
        return { items: await showRecords(tx, model, items, call.query, 'LIST'), total };
      }),
  }),
];
