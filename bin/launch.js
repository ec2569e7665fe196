import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';
import { pinnedNode } from './pinned-node.js';
import { stopSignals } from './stop-signals.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** Runs the CLI under Node 24 and ends this process the way the CLI ends. */
export function launch(args) {
  if (!existsSync(pathOf('../dist/cli/main.js'))) {
    console.error(`Millrace is not built yet. Run \`npm run setup\` in ${pathOf('..')}`);
    process.exit(1);
  }

  const node = pinnedNode();
  // isolated-vm crashes in a process that started from Node's snapshot. The fourth descriptor is entry.js's lifeline.
  const child = spawn(node, ['--no-node-snapshot', pathOf('entry.js'), ...args], {
    stdio: ['inherit', 'inherit', 'inherit', 'pipe'],
  });

  for (const signal of stopSignals) {
    process.on(signal, () => {
      // On Windows the console tells the child itself, and kill() would end it on the spot.
      if (process.platform !== 'win32') child.kill(signal);
    });
  }
  child.on('error', (error) => {
    console.error(`Cannot run ${node}: ${error.message}`);
    process.exit(1);
  });
  child.on('exit', (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
    // Reached for the signals that Node ignores, and as the first process of a container.
    process.exit(128 + constants.signals[signal]);
  });
}
