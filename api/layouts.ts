import { layoutToJson } from '../core/imports/dialects/data-loader/layout-json.ts';
import { ofModel, onModel } from './on-model.ts';
import { route } from './route.ts';
import { layoutJson } from './schemas/models.ts';

export const layoutRoutes = [
  route({
    method: 'get',
    path: '/api/records/:model/layout',
    operationId: 'getLayout',
    summary: "Gives a model's record layout for Data Loader files",
    params: ofModel,
    answer: layoutJson,
    handle: (call) => onModel(call, 'GET', layoutToJson),
  }),
];
