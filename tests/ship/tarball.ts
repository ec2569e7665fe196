import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, writeFiles } from '../support/process.ts';
import { pathWith, succeed } from './programs.ts';

export const packagesIn = (lockfile) => JSON.parse(readFileSync(lockfile, 'utf8')).packages;

/** What the checkout's lockfile has for running Millrace, by path. */
export const RUNTIME_PACKAGES = Object.fromEntries(
  Object.entries(packagesIn(join(ROOT, 'package-lock.json'))).filter(([path, { dev }]) => path && !dev),
);

/**
 * Packs the built checkout and installs the tarball in `folder`. Gives the paths in the tarball. The folder starts with
 * the checkout's versions as its lockfile, so npm takes them from its cache, and no later release can change the test.
 */
export async function installTarball(folder) {
  const npm = (cwd, ...args) => succeed(['npm', ...args], { cwd, env: { PATH: pathWith() } });
  const packed = await npm(ROOT, 'pack', '--json', '--ignore-scripts', '--pack-destination', folder);
  const [{ filename, files }] = Object.values(JSON.parse(packed));
  writeFiles(folder, {
    'package.json': '{}',
    'package-lock.json': JSON.stringify({ lockfileVersion: 3, packages: RUNTIME_PACKAGES }),
  });
  await npm(folder, 'install', '--prefix', folder, '--prefer-offline', '--no-audit', '--no-fund', `./${filename}`);
  return files.map(({ path }) => path);
}
