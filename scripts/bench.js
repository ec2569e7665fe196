import './setup.js';
import { runNode } from './run.js';

runNode('bench/main.ts', process.argv.slice(2));
