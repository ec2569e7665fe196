import { setTimeout } from 'node:timers/promises';
import type { PackageJson } from '../../core/seeds/package-json.ts';
import { call, type Server, Unreachable, withServer } from '../api-client.ts';
import { CommandError } from '../command-error.ts';
import { openFile } from '../file-request.ts';
import type { ClientFlags } from '../flags.ts';
import { stopSignal } from '../stop-signal.ts';
import { say } from '../terminal.ts';
import { printSeedReport, STOPPED_WAITING } from './seed-report.ts';

/** A server may be away for this many seconds, as it is in a restart. */
const PATIENCE_SECONDS = 60;

async function ended(server: Server, started: PackageJson): Promise<PackageJson> {
  let seeds = started;
  for (let silent = 0; !seeds.finishedAt; ) {
    try {
      seeds = await call<PackageJson>(server, 'GET', `/api/seed-packages/${seeds.id}?wait=30`);
      silent = 0;
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
      if (server.signal.aborted || ++silent > PATIENCE_SECONDS) throw new CommandError(STOPPED_WAITING);
      await setTimeout(1000);
    }
  }
  return seeds;
}

/** Uploads a seed package and reports on it once it has loaded. */
export async function uploadSeeds(path: string, env: string | undefined, flags: ClientFlags): Promise<void> {
  const { body, size } = await openFile(path);
  const headers = { 'Content-Type': 'application/zip', 'Content-Length': size };
  const route = `/api/seed-packages?${new URLSearchParams(env ? { env } : {})}`;
  await withServer(flags, stopSignal(), async (server) => {
    const started = await call<PackageJson>(server, 'POST', route, { body, headers });
    say(`Seeds from ${path}, as package ${started.id}:`);
    const seeds = await ended(server, started);
    printSeedReport(seeds, say);
    process.exitCode = seeds.status === 'SUCCESS' ? 0 : 2;
  });
}
