import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** From dist/core, where this runs. */
const MANIFEST = join(import.meta.dirname, '../../package.json');

export function productVersion(): string {
  return (JSON.parse(readFileSync(MANIFEST, 'utf8')) as { version: string }).version;
}
