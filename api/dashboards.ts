import { z } from 'zod';
import { dashboardNamed, dashboardToJson, offeredDashboards } from '../core/dashboards/dashboards.ts';
import { widgetData } from '../core/dashboards/widget-data.ts';
import { shownWidgets, widgetToJson } from '../core/dashboards/widgets.ts';
import { transact } from '../core/records/tx.ts';
import { route, text, wholeNumber } from './route.ts';

export const dashboardRoutes = [
  route({
    method: 'get',
    path: '/api/dashboards',
    summary: 'Lists the dashboards that the caller can see, oldest first',
    async handle({ core, actor }) {
      const items = (await transact(core, actor, offeredDashboards)).map(dashboardToJson);
      return { items, total: items.length };
    },
  }),
  route({
    method: 'get',
    path: '/api/dashboards/:name',
    summary: 'Reads a dashboard, by its id or name, with the widgets that are enabled for the caller',
    params: z.object({ name: text }),
    handle: ({ core, actor, params }) =>
      transact(core, actor, async (tx) => {
        const dashboard = await dashboardNamed(tx, params.name);
        return { ...dashboardToJson(dashboard), widgets: (await shownWidgets(tx, dashboard)).map(widgetToJson) };
      }),
  }),
  route({
    method: 'get',
    path: '/api/dashboards/:name/widgets/:id',
    summary: "Runs a widget's core logic with the caller's rights, and gives the properties to draw it with",
    params: z.object({ name: text, id: wholeNumber }),
    handle: ({ core, actor, params }) =>
      transact(core, actor, async (tx) => widgetData(tx, await dashboardNamed(tx, params.name), params.id)),
  }),
];
