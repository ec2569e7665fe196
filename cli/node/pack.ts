import { createWriteStream, statSync } from 'node:fs';
import { realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { filesForTenant, filesInFolder } from '../../core/seeds/seed-folder.ts';
import { environmentsIn, isCsv, isWithin, tenantFoldersIn } from '../../core/seeds/seed-paths.ts';
import { counted } from '../../core/values/wording.ts';
import { CommandError } from '../command-error.ts';
import { say } from '../terminal.ts';

/** Nothing of the machine gets into the zip. A zip holds local time, so this date reads alike in every zone. */
const ENTRY = { mtime: new Date(2000, 0, 1, 12), forceDosTimestamp: true, mode: 0o100644 };

export interface PackFlags {
  output?: string;
  env?: string;
  tenant?: string;
}

/** Pairs of a path in the package and a path on disk. */
async function filesToPack(folder: string, { env, tenant }: PackFlags): Promise<[string, string][]> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new CommandError(`There is no folder ${folder}.`);
  const all = await filesInFolder(folder);
  const paths = [...all.keys()];
  if (!paths.some(isCsv)) throw new CommandError(`There are no CSV files in ${folder}. Name a seed folder.`);
  const tops = new Set(paths.map((path) => path.replace(/\/.*/s, '')));
  const listing = environmentsIn(paths);
  // Without any list of tenants, only its shape tells an environment from a shared folder.
  const environments = listing.length > 0 ? listing : [...tops].filter((top) => tenantFoldersIn(paths, top).length > 0);
  const tenants = (env ? [env] : environments).flatMap((each) => tenantFoldersIn(paths, each));
  if (tenant ? !tenants.includes(tenant) : env && tenants.length === 0) {
    const place = join(folder, env ?? '<env>', tenant ?? '<tenant>');
    throw new CommandError(`There are no CSV files in ${place}. Check the seed folder, --env and --tenant.`);
  }
  const everyTenant = [...tenants, ...environments.flatMap((each) => tenantFoldersIn(paths, each))];
  const files = tenant ? await filesForTenant(folder, tenant, everyTenant) : all;
  const leftOut = env ? environments.filter((each) => each !== env) : [];
  return [...files].filter(([path]) => !leftOut.some((each) => isWithin(each, path)));
}

/** The zip appears whole or not at all. */
async function writeZip(files: [string, string][], output: string): Promise<void> {
  const draft = join(dirname(output), `.${basename(output)}.${process.pid}`);
  const zip = new ZipFile();
  const target = createWriteStream(draft);
  zip.on('error', (error) => target.destroy(error));
  const written = pipeline(zip.outputStream, target);
  try {
    for (const [path, onDisk] of files) zip.addFile(onDisk, path, ENTRY);
    zip.end();
  } catch (error) {
    target.destroy(error as Error);
  }
  try {
    await written;
    await rename(draft, output);
  } catch (error) {
    await rm(draft, { force: true });
    throw new CommandError(`Cannot pack ${output}: ${(error as Error).message}.`);
  }
}

/** The same files give the same bytes. */
export async function pack(folder: string, flags: PackFlags): Promise<void> {
  const output = flags.output ?? `${basename(resolve(folder))}.zip`;
  const earlierZip = await realpath(output).catch(() => undefined);
  const files = (await filesToPack(folder, flags)).filter(([, onDisk]) => onDisk !== earlierZip);
  await writeZip(
    files.toSorted(([a], [b]) => (a < b ? -1 : 1)),
    output,
  );
  say(`Packed ${counted(files.length, 'file')} into ${output}`);
}
