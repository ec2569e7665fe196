import './setup.js';
import { join } from 'node:path';
import { root, runNode } from './run.js';

// The tests start Millrace about a hundred times.
const env = { NODE_ENV: 'test', NODE_COMPILE_CACHE: join(root, 'node_modules/.cache/compiled') };
runNode('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)], env);
