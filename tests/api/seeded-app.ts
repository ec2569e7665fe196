import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { createApp } from '../../api/app.ts';
import { JobClient } from '../../workflows/client.ts';
import { scratchFolder } from '../support/process.ts';
import { core, server } from '../support/shared-server.ts';

/** The URL of the API with a seed folder, which the shared server lacks. It is in this process, as another costs seconds. */
export async function serveWithSeeds(files) {
  const folder = scratchFolder(files);
  const temporal = { connection: { address: server.temporalAddress }, namespace: 'default', taskQueue: 'millrace' };
  const jobs = new JobClient(temporal, core.pool);
  const seeds = { folder, environment: 'development' };
  const listener = createApp({ core, jobs, seeds, stopping: new AbortController().signal }).listen(0, '127.0.0.1');
  onTestFinished(async () => {
    listener.close();
    await jobs.close();
    rmSync(folder, { recursive: true });
  });
  await once(listener, 'listening');
  return `http://127.0.0.1:${listener.address().port}`;
}
