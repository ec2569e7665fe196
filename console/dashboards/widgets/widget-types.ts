import { type ComponentType, lazy } from 'react';
import type { WidgetProps } from './properties.ts';

interface WidgetType {
  label: string;
  View: ComponentType<WidgetProps>;
  /** The property that holds what it shows. */
  value: string;
  /** Other properties without which it cannot be drawn. */
  needs?: string[];
}

const Chart = lazy(() => import('../charts/chart.tsx'));
const Figure = lazy(() => import('./figure.tsx'));

const ofData = (label: string, ...needs: string[]): WidgetType => ({ label, View: Chart, value: 'data', needs });
const ofShare = (label: string): WidgetType => ({ label, View: Chart, value: 'percent' });

export const WIDGET_TYPES: Record<string, WidgetType> = {
  STATISTIC: { label: 'Statistic', View: Figure, value: 'value' },
  COUNTDOWN: { label: 'Countdown', View: Figure, value: 'value' },
  DATATABLE: { label: 'Table', View: lazy(() => import('./data-table.tsx')), value: 'data' },
  MARKDOWN: { label: 'Markdown', View: lazy(() => import('./markdown-text.tsx')), value: 'data' },
  HTML: { label: 'HTML', View: lazy(() => import('./html-text.tsx')), value: 'data' },
  LINE_CHART: ofData('Line chart', 'xField', 'yField'),
  AREA_CHART: ofData('Area chart', 'xField', 'yField'),
  COLUMN_CHART: ofData('Column chart', 'xField', 'yField'),
  BAR_CHART: ofData('Bar chart', 'xField', 'yField'),
  BI_DIRECTION_BAR: ofData('Bidirectional bar chart', 'xField', 'yField'),
  PIE_CHART: ofData('Pie chart', 'angleField'),
  HISTOGRAM: ofData('Histogram', 'binField'),
  BULLET_CHART: ofData('Bullet chart', 'measureField', 'rangeField', 'targetField'),
  GAUGE_CHART: ofShare('Gauge'),
  LIQUID_CHART: ofShare('Liquid chart'),
  PROGRESS_CHART: ofShare('Progress bar'),
  RING_PROGRESS_CHART: ofShare('Progress ring'),
  TINY_LINE_CHART: ofData('Tiny line chart'),
  TINY_AREA_CHART: ofData('Tiny area chart'),
  TINY_COLUMN_CHART: ofData('Tiny column chart'),
};
