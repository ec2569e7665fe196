// Runs the static checks named as arguments, or all of them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installIfChanged } from './install.js';
import { root, runNode } from './run.js';

const { include: sourceFolders } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8'));

const checks = {
  lint: ['node_modules/@biomejs/biome/bin/biome', ['check', '--error-on-warnings', '.']],
  logic: ['scripts/lint-logic.js'],
  types: ['node_modules/typescript/bin/tsc', ['--noEmit']],
  'console-types': ['node_modules/typescript/bin/tsc', ['-p', 'console']],
  unused: ['node_modules/knip/bin/knip.js', ['--no-progress']],
  imports: ['node_modules/dependency-cruiser/bin/dependency-cruiser.mjs', [...sourceFolders, 'console']],
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks);
const unknown = names.find((name) => !Object.hasOwn(checks, name));
if (unknown) {
  console.error(`There is no check "${unknown}". Choose from ${Object.keys(checks).join(', ')}.`);
  process.exit(1);
}

installIfChanged();
for (const name of names) runNode(...checks[name]);
