import { z } from 'zod';
import { freeObject, labelled, maybeText } from './common.ts';

const widget = {
  ...labelled,
  description: maybeText,
  type: z.string().meta({ examples: ['STATISTIC', 'DATATABLE', 'PIE_CHART'] }),
  displaySequence: z.int().nullable(),
  col: z.number().describe('Its width, in 24ths of a row.'),
};

const widgetSummaryJson = z.object(widget).meta({ id: 'WidgetSummary', description: 'A widget, without its data.' });

export const widgetJson = z
  .object({
    ...widget,
    properties: freeObject("Its options, and over those its logic's result. They depend on `type`."),
  })
  .meta({ id: 'Widget', description: 'A widget, with what to draw.' });

const dashboard = {
  ...labelled,
  description: maybeText,
  refreshInterval: z.number().nullable().describe('In seconds.'),
};

export const dashboardSummaryJson = z
  .object(dashboard)
  .meta({ id: 'DashboardSummary', description: 'A dashboard, without its widgets.' });

export const dashboardJson = z
  .object({ ...dashboard, widgets: z.array(widgetSummaryJson) })
  .meta({ id: 'Dashboard', description: 'A dashboard.' });
