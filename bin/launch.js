import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';
import { NODE_FLAGS } from './node-flags.js';
import { pinnedNode } from './pinned-node.js';
import { stopSignals } from './stop-signals.js';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

function commandFor(args) {
  if (!existsSync(pathOf('../dist/cli/main.js'))) {
    console.error(`Millrace is not built yet. Run \`npm run setup\` in ${pathOf('..')}`);
    process.exit(1);
  }
  return [pinnedNode(), ...NODE_FLAGS, pathOf('entry.js'), ...args];
}

/** Turns this process into the CLI, which saves the 45 MB of a launcher. Windows and Node before 22.15 cannot. */
export function become(args) {
  if (!process.execve || process.platform === 'win32') return launch(args);
  const command = commandFor(args);
  process.execve(command[0], command, process.env);
}

/** Runs the CLI under Node 24 and ends this process the way the CLI ends. */
export function launch(args) {
  const [node, ...nodeArgs] = commandFor(args);
  const child = spawn(node, nodeArgs, {
    stdio: ['inherit', 'inherit', 'inherit', 'pipe'],
    env: { ...process.env, MILLRACE_LIFELINE_FD: '3' },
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
