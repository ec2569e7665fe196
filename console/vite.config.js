import { join } from 'node:path';

/**
 * The chart library has two ways to make HTML, and no setting for either: it fills templates without escaping, and
 * parses them with inline styles, which the content security policy refuses. These modules take their places.
 */
const REPLACED = [
  { from: /@antv[\\/]dom-util[\\/]/, source: './create-dom', by: 'dashboards/charts/create-dom.ts' },
  { from: /@antv[\\/]util[\\/]/, source: './substitute', by: 'dashboards/charts/substitute.ts' },
];

const safeCharts = {
  name: 'safe-charts',
  enforce: 'pre',
  resolveId: {
    filter: { id: REPLACED.map(({ source }) => new RegExp(`^${source}$`)) },
    handler(id, importer = '') {
      const replaced = REPLACED.find(({ from, source }) => source === id && from.test(importer));
      return replaced && join(import.meta.dirname, replaced.by);
    },
  },
};

export default {
  plugins: [safeCharts],
  build: {
    outDir: '../dist/console',
    emptyOutDir: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1100,
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
  },
};
