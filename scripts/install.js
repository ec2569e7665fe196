import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { nodePackage, pinnedNode } from '../bin/pinned-node.js';
import { root, run } from './run.js';

const packagesOf = (lockfile) => JSON.parse(readFileSync(join(root, lockfile), 'utf8')).packages;

/** npm writes its record of the tree last, so an interrupted install does not pass, and one made by hand does. */
function matchesLockfile() {
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(join(root, record))) return false;
  const installed = packagesOf(record);
  return Object.entries(packagesOf('package-lock.json')).every(([path, wanted]) => {
    if (path === '') return true;
    const found = installed[path];
    if (!found) return wanted.optional === true && path !== `node_modules/${nodePackage}`;
    return found.version === wanted.version && found.integrity === wanted.integrity && existsSync(join(root, path));
  });
}

export function installIfChanged() {
  if (matchesLockfile()) return;
  console.error('Installing dependencies…');
  // The build needs the development dependencies, which NODE_ENV=production would leave out.
  const flags = ['--include=dev', '--include=optional', '--no-dry-run', '--no-audit', '--no-fund'];
  const env = { ...process.env, MILLRACE_INSTALLING: '1' };
  const { npm_node_execpath: npmNode, npm_execpath: npm } = process.env;
  if (!npmNode || basename(npm ?? '') !== 'npm-cli.js') {
    run('npm', ['ci', '--loglevel=error', ...flags], { env, shell: process.platform === 'win32' });
    return;
  }
  // This process may be running on the Node in node_modules, which `npm ci` deletes; npm's own Node stays.
  run(npmNode, [npm, 'ci', '--loglevel=error', ...flags], { env });
  // Under an early Node 20 or 22, npm leaves out native optional packages whose `engines` ask for a later one.
  run(pinnedNode(), [npm, 'install', '--no-save', '--loglevel=error', ...flags], { env });
}
