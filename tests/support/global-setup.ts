import { rmSync } from 'node:fs';
import { makeEmptyCluster, withEmptyCluster } from './data-folder.ts';
import { scratchFolder, startRole } from './process.ts';

/** One real server for all tests that do not stop it. Each of them works in a tenant of its own. */
export default async function setup(project) {
  const emptyCluster = await makeEmptyCluster();
  const server = await startRole('serve', withEmptyCluster(scratchFolder()), {
    env: { MILLRACE_EGRESS_ALLOW: '127.0.0.1', MILLRACE_LOG_LEVEL: 'warn' },
  });
  const { url, dataDir, databaseUrl, temporalAddress } = server;
  project.provide('server', { url, dataDir, databaseUrl, temporalAddress });
  return async () => {
    const { stderr } = await server.stop();
    for (const folder of [dataDir, emptyCluster]) rmSync(folder, { recursive: true, force: true });
    const errors = stderr.split('\n').filter((line) => line.startsWith('{"level":50'));
    if (errors.length === 0) return;
    process.exitCode = 1;
    console.error(`The server logged errors:\n${errors.join('\n')}`);
  };
}
