import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The chart library fills HTML templates without escaping. It also parses inline styles and starts a worker from a
 * blob, which the content security policy refuses. It has no setting for any of that, so three modules are replaced.
 */
const REPLACED = [
  { from: /@antv[\\/]dom-util[\\/]/, source: './create-dom', by: 'dashboards/charts/create-dom.ts' },
  { from: /@antv[\\/]util[\\/]/, source: './substitute', by: 'dashboards/charts/substitute.ts' },
  { from: /@antv[\\/]g2[\\/]/, source: '../util/createWorker', by: 'dashboards/charts/create-worker.ts' },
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

/** An installed Millrace has no development dependencies, so the API's page gets copies of what it needs. */
const swaggerUi = {
  name: 'swagger-ui',
  generateBundle() {
    const scripts = ['swagger-ui-bundle.js', 'swagger-ui-bundle.js.LICENSE.txt'];
    for (const name of [...scripts, 'swagger-ui.css', 'LICENSE', 'NOTICE']) {
      const source = readFileSync(new URL(import.meta.resolve(`swagger-ui-dist/${name}`)));
      this.emitFile({ type: 'asset', fileName: `api-docs/${name}`, source });
    }
  },
};

export default {
  plugins: [safeCharts, swaggerUi],
  build: {
    outDir: '../dist/console',
    emptyOutDir: true,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
  },
};
