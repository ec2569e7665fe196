import { issueLocalTokens } from '../../core/access/local-tokens.ts';
import { CommandError } from '../command-error.ts';
import type { DataFlags } from '../flags.ts';
import { readServerFile, writeServerFile } from '../server-file.ts';
import { stopSignal } from '../stop-signal.ts';
import { say } from '../terminal.ts';
import { type Backends, connect } from './backends.ts';
import { loadSeeds, readSeeds } from './load-seeds.ts';
import { sharedAddresses, withNode } from './node.ts';
import { STOPPED_WAITING } from './seed-report.ts';
import { Teardown } from './teardown.ts';

/** Loads a seed folder through the data folder's running server, or else through one started for the purpose. */
export async function seed(folder: string, flags: DataFlags): Promise<void> {
  const signal = stopSignal();
  const seeds = await readSeeds(folder, flags.env);
  const load = async (backends: Backends) => {
    process.exitCode = (await loadSeeds(backends, seeds, say, signal)) ? 0 : 2;
  };
  const server = await readServerFile(flags.dataDir);
  const teardown = new Teardown();
  try {
    if (server) {
      const backends = await connect((await sharedAddresses(flags.dataDir)) ?? {}, teardown);
      await load(backends);
      await writeServerFile(flags.dataDir, {
        ...server,
        tokens: await issueLocalTokens(backends.core.pool, flags.dataDir, server.tokens),
      });
    } else {
      await withNode(
        { ...flags, role: 'serve', host: '127.0.0.1', port: 0, withoutSeeds: true, print: say, signal },
        load,
      );
    }
  } catch (error) {
    throw signal.aborted ? new CommandError(STOPPED_WAITING) : error;
  } finally {
    await teardown.run();
  }
}
