import './setup.js';
import { runNode } from './run.js';

runNode('tests/faults/long-set.ts', process.argv.slice(2));
