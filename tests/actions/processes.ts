import { existsSync, readFileSync } from 'node:fs';

/** A killed orphan may stay a zombie where nothing collects it. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc/self') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
