import { layoutToJson } from '../core/imports/dialects/data-loader/layout-json.ts';
import { ofModel, onModel } from './on-model.ts';
import { route } from './route.ts';

export const layoutRoutes = [
  route({
    method: 'get',
    path: '/api/records/:model/layout',
    summary: "Gives a model's record layout for Data Loader files",
    params: ofModel,
    handle: (call) => onModel(call, 'GET', layoutToJson),
  }),
];
