// Of a package that is installed from git, npm runs only this script. It also runs it after each install in a clone.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildIfChanged } from './build.js';
import { root } from './run.js';

// `npm ci --omit=dev` brings nothing to build with, and Millrace's own install is not finished at this point.
if (existsSync(join(root, 'node_modules/vite')) && !process.env.MILLRACE_INSTALLING) buildIfChanged();
