import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { parse } from 'yaml';
import { ROOT } from '../support/process.ts';

const read = (name) => readFileSync(join(ROOT, name), 'utf8');

export const EXAMPLE = parseEnv(read('.env.example'));

/** The services of docker-compose.yml, with these variables filled in as Compose does it. */
export function composeServices(variables) {
  const fill = (text) =>
    text.replace(/\$\$|\$\{(\w+):([-?])([^}]*)\}/g, (_, name, kind, otherwise) => {
      if (!name) return '$';
      if (!variables[name] && kind === '?') throw new Error(`${name}: ${otherwise}`);
      return variables[name] || otherwise;
    });
  const reviver = (_, value) => (typeof value === 'string' ? fill(value) : value);
  return parse(read('docker-compose.yml'), reviver, { merge: true }).services;
}

/** What a container of Millrace's image runs before a service's `command`. */
export const ENTRYPOINT = JSON.parse(/^ENTRYPOINT (.*)/m.exec(read('Dockerfile'))[1]);
