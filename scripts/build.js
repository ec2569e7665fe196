import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runNode } from './run.js';

const dist = join(root, 'dist');
const stamp = join(dist, '.sources-sha256');

function filesUnder(path) {
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** By content, because switching branches changes the times of files that end up the same. */
function hashOfSources() {
  const { include } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8'));
  const hash = createHash('sha256');
  for (const file of [...include, 'console', 'scripts', 'tsconfig.json', 'package-lock.json'].flatMap(filesUnder)) {
    hash.update(`\0${file}\0`).update(readFileSync(join(root, file)));
  }
  return hash.digest('hex');
}

export function buildIfChanged() {
  const sources = hashOfSources();
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === sources) return;
  console.error('Building…');
  rmSync(dist, { recursive: true, force: true });
  runNode('node_modules/typescript/bin/tsc', ['-p', 'scripts/tsconfig.unbundled.json']);
  runNode('scripts/bundle-cli.js');
  // The bundler's dependencies use deprecated parts of Node, which is nothing a user can act on.
  runNode('scripts/bundle-workflows.js', [], { NODE_NO_WARNINGS: '1' });
  runNode('scripts/bundle-console.js', [], { NODE_ENV: 'production' });
  writeFileSync(stamp, sources);
}
