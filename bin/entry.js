// What the launcher runs under Node 24: it ties this process to a launcher that stays, then hands over to the CLI.
import { setSourceMapsSupport } from 'node:module';
import { Socket } from 'node:net';
import { constants } from 'node:os';
import { stopSignals } from './stop-signals.js';

// The pipe closes only when the launcher is killed outright. Whoever did that meant this process, and may start
// another at once, so a graceful stop would only keep the port and the data folder from it.
if (process.env.MILLRACE_LIFELINE_FD) {
  const lifeline = new Socket({ fd: Number(process.env.MILLRACE_LIFELINE_FD), readable: true, writable: false });
  delete process.env.MILLRACE_LIFELINE_FD;
  lifeline.on('error', () => {});
  lifeline.on('close', () => process.kill(process.pid, 'SIGKILL'));
  lifeline.resume().unref();
}

// One Ctrl-C arrives up to three times: from the terminal, the launcher and npm. The CLI hears only the first.
let stopping = false;
function onStopSignal(signal) {
  if (stopping) return;
  if (process.listenerCount(signal) === 1) {
    process.off(signal, onStopSignal);
    process.kill(process.pid, signal);
    // Reached as the first process of a container.
    process.exit(128 + constants.signals[signal]);
  }
  stopping = true;
  // The listeners of the signal being delivered still run this once.
  for (const name of stopSignals) {
    for (const listener of process.listeners(name)) {
      if (listener !== onStopSignal) process.off(name, listener);
    }
  }
}
for (const signal of stopSignals) process.on(signal, onStopSignal);

// --enable-source-maps would also parse every dependency's maps at each start.
setSourceMapsSupport(true, { nodeModules: false });

await import('../dist/cli/main.js');
