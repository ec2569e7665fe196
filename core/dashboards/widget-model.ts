import { z } from 'zod';
import { FORM } from '../forms/form-models.ts';
import { type BuiltInModel, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';

const WIDGET_TYPES = [
  'MARKDOWN',
  'HTML',
  'COUNTDOWN',
  'STATISTIC',
  'DATATABLE',
  'PIE_CHART',
  'LINE_CHART',
  'COLUMN_CHART',
  'GAUGE_CHART',
  'LIQUID_CHART',
  'BULLET_CHART',
  'AREA_CHART',
  'BAR_CHART',
  'PROGRESS_CHART',
  'RING_PROGRESS_CHART',
  'TINY_AREA_CHART',
  'TINY_LINE_CHART',
  'TINY_COLUMN_CHART',
  'BI_DIRECTION_BAR',
  'HISTOGRAM',
];

export const WIDGET: BuiltInModel = {
  name: 'DynamicDashboardWidget',
  fields: {
    name: { ...UNIQUE_NAME, fixed: true },
    form: referenceTo(FORM.name, { required: true }),
    label: 'STRING',
    displaySequence: 'INTEGER',
    description: 'STRING',
    enableLogic: referenceTo('DynamicLogic'),
    coreLogic: referenceTo('DynamicLogic'),
    type: oneOf(WIDGET_TYPES, { required: true }),
    options: 'JSON_STRING',
  },
};

const COLUMNS = 'Expected a whole number of columns from 1 to 24';
const position = z
  .looseObject(
    { col: z.int(COLUMNS).min(1, COLUMNS).max(24, COLUMNS).optional() },
    'Expected an object, such as {"col": 8}',
  )
  .optional();

export const widgetOptionsSchema = z.looseObject(
  { position, config: z.looseObject({ position }, "Expected an object of the widget's properties").optional() },
  'Expected an object, such as {"position": {"col": 8}, "config": {"xField": "year"}}',
);

const SECONDS = 'Expected whole seconds up to 86400, or 0 for never';

export const dashboardInfoSchema = z.looseObject({
  refreshInterval: z.int(SECONDS).min(0, SECONDS).max(86_400, SECONDS).nullish(),
});
