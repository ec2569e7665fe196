// Makes the README's screenshot afresh, from the demo.
import './setup.js';
import { runNode } from './run.js';

runNode('tests/console/screenshot.ts');
