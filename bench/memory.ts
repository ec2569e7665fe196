import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

function descendants(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
    readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ').filter(Boolean),
  );
  return [pid, ...children.flatMap((child) => (isNode(child) ? descendants(child) : []))];
}

function isNode(pid) {
  return readlinkSync(`/proc/${pid}/exe`).endsWith('/node');
}

function megabytes(pids, pattern) {
  const kilobytes = pids.map((pid) => Number(pattern.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1]));
  return Math.round(kilobytes.reduce((sum, each) => sum + each) / 1024);
}

/**
 * Samples all of a server's Node processes, on Linux. `resident` counts a page that they share, such as Node's own
 * code, once for each process, and `proportional` once in all.
 */
export function watchMemory(pid) {
  const peak = { resident: 0, proportional: 0 };
  const sample = () => {
    try {
      const pids = descendants(pid);
      peak.resident = Math.max(peak.resident, megabytes(pids, /^Rss: +(\d+)/m));
      peak.proportional = Math.max(peak.proportional, megabytes(pids, /^Pss: +(\d+)/m));
    } catch {
      // A process ended meanwhile, or this system has no /proc.
    }
  };
  const timer = setInterval(sample, 2000);
  return () => {
    clearInterval(timer);
    sample();
    return peak.resident > 0 ? `${peak.proportional} MB proportional, ${peak.resident} MB resident` : 'not measured';
  };
}
