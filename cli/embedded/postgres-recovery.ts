import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { endProcess, identify } from './process-identity.ts';

/**
 * A backend that is busy with a query outlives a killed postmaster, and PostgreSQL will not start beside it. Nor
 * will it start when the pid in postmaster.pid has passed to another process.
 */
export async function recoverCluster(cluster: string): Promise<void> {
  const folder = await realpath(cluster).catch(() => undefined);
  if (!folder) return;
  const survivors = processesOf(folder).flatMap((pid) => identify(pid) ?? []);
  await Promise.all(survivors.map((survivor) => endProcess(survivor, 'SIGQUIT', 5000)));
  await rm(join(folder, 'postmaster.pid'), { force: true });
}

/** Every process of a cluster is called postgres and works in the cluster's folder. */
function processesOf(cluster: string): number[] {
  if (process.platform !== 'linux') {
    const { stdout } = spawnSync('lsof', ['-t', '-a', '-c', 'postgres', '-d', 'cwd', cluster], { encoding: 'utf8' });
    return stdout?.match(/\d+/g)?.map(Number) ?? [];
  }
  const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
  return pids.filter((pid) => {
    try {
      return readlinkSync(`/proc/${pid}/cwd`) === cluster && readFileSync(`/proc/${pid}/comm`, 'utf8') === 'postgres\n';
    } catch {
      // It has ended, or is another user's.
      return false;
    }
  });
}
