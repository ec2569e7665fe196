import { spawnSync } from 'node:child_process';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pinnedNode } from '../bin/pinned-node.js';

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** Runs a program in the project's folder. If it fails, so does this process. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs a script under Node 24, which is also the `node` that the script's own children find. */
export function runNode(script, args = [], env = {}) {
  const node = pinnedNode();
  const PATH = `${dirname(node)}${delimiter}${process.env.PATH}`;
  run(node, [join(root, script), ...args], { env: { ...process.env, PATH, ...env } });
}
