import { join } from 'node:path';
import { build } from 'vite';
import { notices } from './notices.js';
import { root } from './run.js';

await build({ root: join(root, 'console'), logLevel: 'warn', plugins: [notices('console')] });
