import './setup.js';
import { runNode } from './run.js';

runNode('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)], { NODE_ENV: 'test' });
