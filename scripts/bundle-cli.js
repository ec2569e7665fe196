// Node takes longer to find and link a thousand small modules than to run them, and does so at each start.
import { dirname, join, relative } from 'node:path';
import { build, normalizePath } from 'vite';
import { notices } from './notices.js';
import { root } from './run.js';

/** Libraries that have native code or read files of their own, and those that such a library loads too. */
const LEFT_OUTSIDE = [/^@temporalio\//, 'bullmq', 'ioredis', /^nodemailer/, /^pg(-|$)/, 'pino'];

/** A module that looks for a file beside itself goes on looking beside its compiled form in dist. */
const keepPlaces = {
  name: 'keep-places',
  transform(code, id) {
    if (id.includes('/node_modules/') || !id.endsWith('.ts') || !code.includes('import.meta.')) return null;
    const compiled = normalizePath(relative(join(root, 'cli'), id)).replace(/\.ts$/, '.js');
    const places = {
      url: `new URL('./${compiled}', import.meta.url).href`,
      dirname: `(import.meta.dirname + '/${dirname(compiled)}')`,
      filename: `(import.meta.dirname + '/${compiled}')`,
    };
    return { code: code.replace(/import\.meta\.(url|dirname|filename)/g, (_, name) => places[name]), map: null };
  },
};

/** An `import` of node:http reads all of its exports, and its WebSocket loads the whole of fetch. `require` does not. */
const requireHttp = {
  name: 'require-http',
  enforce: 'pre',
  resolveId: (id, importer) => (id === 'node:http' && importer.endsWith('.ts') ? '\0http.cjs' : null),
  load: (id) => (id === '\0http.cjs' ? "module.exports = require('node:http');" : null),
};

await build({
  root,
  configFile: false,
  publicDir: false,
  logLevel: 'warn',
  plugins: [keepPlaces, requireHttp, notices('server')],
  ssr: { noExternal: true },
  build: {
    ssr: 'cli/main.ts',
    target: 'node24',
    outDir: 'dist/cli',
    emptyOutDir: false,
    sourcemap: true,
    rolldownOptions: {
      external: LEFT_OUTSIDE,
      output: { chunkFileNames: '[name]-[hash].js', keepNames: true, sourcemapExcludeSources: true },
    },
  },
});
