// Adds this version's dump of a used demo to those that every later release must open.
import './setup.js';
import { runNode } from './run.js';

runNode('tests/ship/make-dump.ts');
