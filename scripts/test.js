import './setup.js';
import { join } from 'node:path';
import { root, runNode } from './run.js';

const env = {
  NODE_ENV: 'test',
  // The tests start Millrace about a hundred times.
  NODE_COMPILE_CACHE: join(root, 'node_modules/.cache/compiled'),
  // Temporal's servers collect their garbage less often, for some more memory.
  GOGC: '300',
};
runNode('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)], env);
