import { z } from 'zod';
import { dashboardNamed, dashboardToJson, offeredDashboards } from '../core/dashboards/dashboards.ts';
import { widgetData } from '../core/dashboards/widget-data.ts';
import { shownWidgets, widgetToJson } from '../core/dashboards/widgets.ts';
import { transact } from '../core/records/tx.ts';
import { route, text, wholeNumber } from './route.ts';
import { listOf } from './schemas/common.ts';
import { dashboardJson, dashboardSummaryJson, widgetJson } from './schemas/dashboards.ts';

export const dashboardRoutes = [
  route({
    method: 'get',
    path: '/api/dashboards',
    operationId: 'listDashboards',
    summary: 'Lists the dashboards that the caller can see, oldest first',
    answer: listOf(dashboardSummaryJson),
    async handle({ core, actor }) {
      const items = (await transact(core, actor, offeredDashboards)).map(dashboardToJson);
      return { items, total: items.length };
    },
  }),
  route({
    method: 'get',
    path: '/api/dashboards/:name',
    operationId: 'getDashboard',
    summary: 'Reads a dashboard, by its id or name, with the widgets that are enabled for the caller',
    params: z.object({ name: text }),
    answer: dashboardJson,
    handle: ({ core, actor, params }) =>
      transact(core, actor, async (tx) => {
        const dashboard = await dashboardNamed(tx, params.name);
        return { ...dashboardToJson(dashboard), widgets: (await shownWidgets(tx, dashboard)).map(widgetToJson) };
      }),
  }),
  route({
    method: 'get',
    path: '/api/dashboards/:name/widgets/:id',
    operationId: 'getWidget',
    summary: "Runs a widget's core logic with the caller's rights, and gives the properties to draw it with",
    params: z.object({ name: text, id: wholeNumber }),
    answer: widgetJson,
    handle: ({ core, actor, params }) =>
      transact(core, actor, async (tx) => widgetData(tx, await dashboardNamed(tx, params.name), params.id)),
  }),
];
