// Logic is the body of an async function, which Biome cannot parse as a file. This lints each inside such a function.
import { globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { root, run } from './run.js';

const folder = mkdtempSync(join(tmpdir(), 'millrace-lint-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

const { linter } = JSON.parse(readFileSync(join(root, 'biome.json'), 'utf8'));
writeFileSync(join(folder, 'biome.json'), JSON.stringify({ linter }));
for (const file of globSync('seeds/**/*.js', { cwd: root })) {
  mkdirSync(dirname(join(folder, file)), { recursive: true });
  writeFileSync(join(folder, file), `export async function logic() { ${readFileSync(join(root, file), 'utf8')}}\n`);
}
const biome = join(root, 'node_modules/@biomejs/biome/bin/biome');
run(process.execPath, [biome, 'lint', '--error-on-warnings', 'seeds'], { cwd: folder });
