import * as G2Plot from '@antv/g2plot';
import type { Properties } from '../dashboard.ts';
import type { Look } from './chart-theme.ts';

export interface PlotKind {
  Plot: new (container: HTMLElement, options: never) => Pick<G2Plot.Plot<never>, 'chart' | 'render' | 'destroy'>;
  /** In pixels, unless the properties give one. */
  height: number;
  /** The properties that name the fields of `data` which hold numbers. */
  measures?: string[];
  /** The lowest of the three levels of properties. */
  defaults?(look: Look, given: Properties): Properties;
}

const [FULL, DIAL, TINY] = [260, 160, 64];
const EDGE_TO_EDGE = { meta: { x: { range: [0, 1] } } };

export const percentage = (share: unknown) => `${Number((Number(share) * 100).toFixed(1))}%`;

function middle({ text, quiet }: Look, fontSize: string, content?: string) {
  return {
    title: { style: { color: quiet, fontSize: '13px', fontWeight: 400, lineHeight: 1.5, textShadow: 'none' } },
    content: {
      content,
      style: { color: text, fontSize, fontWeight: 600, lineHeight: 1.2, opacity: 1, textShadow: 'none' },
    },
  };
}

/** The library shows a title that is styled, also where it would have none. */
function shareInMiddle(look: Look, { percent, statistic }: Properties) {
  const { title, content } = middle(look, '22px', percentage(percent));
  return { title: Object(statistic).title ? title : false, content };
}

export const PLOTS: Record<string, PlotKind | undefined> = {
  LINE_CHART: { Plot: G2Plot.Line, height: FULL, measures: ['yField'] },
  AREA_CHART: { Plot: G2Plot.Area, height: FULL, measures: ['yField'] },
  COLUMN_CHART: { Plot: G2Plot.Column, height: FULL, measures: ['yField'], defaults: () => ({ maxColumnWidth: 48 }) },
  BAR_CHART: { Plot: G2Plot.Bar, height: FULL, measures: ['xField'], defaults: () => ({ maxBarWidth: 28 }) },
  BI_DIRECTION_BAR: { Plot: G2Plot.BidirectionalBar, height: FULL, measures: ['yField'] },
  PIE_CHART: {
    Plot: G2Plot.Pie,
    height: FULL,
    measures: ['angleField'],
    defaults: (look) => ({
      radius: 0.85,
      legend: { position: 'bottom', maxRow: 2, radio: null },
      pieStyle: { stroke: look.ground, lineWidth: 2 },
      statistic: middle(look, '20px'),
    }),
  },
  HISTOGRAM: {
    Plot: G2Plot.Histogram,
    height: FULL,
    measures: ['binField'],
    defaults: ({ ground }) => ({ columnStyle: { stroke: ground } }),
  },
  BULLET_CHART: {
    Plot: G2Plot.Bullet,
    height: DIAL,
    measures: ['measureField', 'rangeField', 'targetField'],
    defaults: ({ accent, text, track }) => ({
      color: { range: track, measure: accent, target: text },
      label: { measure: { style: { fill: text } } },
    }),
  },
  GAUGE_CHART: {
    Plot: G2Plot.Gauge,
    height: DIAL,
    defaults: (look, given) => ({
      range: { color: [look.accent, look.track] },
      axis: false,
      indicator: {
        pointer: { style: { stroke: look.quiet, lineWidth: 3 } },
        pin: { style: { stroke: look.quiet, fill: look.ground, r: 6, lineWidth: 3 } },
      },
      statistic: shareInMiddle(look, given),
    }),
  },
  LIQUID_CHART: {
    Plot: G2Plot.Liquid,
    height: DIAL,
    defaults: (look, given) => ({
      liquidStyle: { fillOpacity: 0.45 },
      wave: { length: 128 },
      statistic: shareInMiddle(look, given),
    }),
  },
  PROGRESS_CHART: { Plot: G2Plot.Progress, height: 32, defaults: ({ accent, track }) => ({ color: [accent, track] }) },
  RING_PROGRESS_CHART: {
    Plot: G2Plot.RingProgress,
    height: DIAL,
    defaults: (look, given) => ({ color: [look.accent, look.track], statistic: shareInMiddle(look, given) }),
  },
  TINY_LINE_CHART: { Plot: G2Plot.TinyLine, height: TINY, defaults: () => EDGE_TO_EDGE },
  TINY_AREA_CHART: {
    Plot: G2Plot.TinyArea,
    height: TINY,
    defaults: ({ accent }) => ({
      ...EDGE_TO_EDGE,
      color: accent,
      areaStyle: { fillOpacity: 0.25 },
      line: { color: accent, size: 2 },
    }),
  },
  TINY_COLUMN_CHART: { Plot: G2Plot.TinyColumn, height: TINY },
};
