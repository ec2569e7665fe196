import { existsSync } from 'node:fs';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { seedFilesIn } from './seed-paths.ts';
import { demandSeedRight, folderPackage, submitPackage } from './submit-package.ts';

/** What a server was started with. */
export interface ServerSeeds {
  folder?: string;
  environment: string;
}

function noSeeds(message: string): Refusal {
  return new Refusal('conflict', 'no_seed_folder', message);
}

/** Starts to load the server's seed folder again, for the actor's tenant alone. */
export async function reloadSeeds(
  store: Store,
  actor: Actor,
  { folder, environment }: ServerSeeds,
  { quiet = false } = {},
): Promise<number> {
  demandSeedRight(actor);
  if (!folder || !existsSync(folder))
    throw noSeeds('This server has no seed folder. Start it with --seeds or SEED_DATA_FOLDER, or upload a package.');
  const seeds = await folderPackage(store, actor.tenant, folder, environment);
  if (seedFilesIn(seeds.files.keys(), seeds.folder).length === 0)
    throw noSeeds(`The server's seed folder has no CSV files in ${seeds.folder}/. Add some, or upload a package.`);
  return submitPackage(store, actor, { ...seeds, quiet });
}
