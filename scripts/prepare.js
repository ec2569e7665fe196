// Of a package that is installed from git, npm runs only this script. It also runs it after each install in a clone.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildIfChanged } from './build.js';
import { root } from './run.js';

// npm passes -g on to the install that it runs in its temporary clone, which then links that clone over the real target.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  console.error('npm cannot build a git URL under -g. Run `npm pack URL`, and install that tarball with -g.');
  process.exit(1);
}

// `npm ci --omit=dev` brings nothing to build with, and Millrace's own install is not finished at this point.
if (existsSync(join(root, 'node_modules/vite')) && !process.env.MILLRACE_INSTALLING) buildIfChanged();
