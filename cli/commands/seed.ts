import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { CommandError } from '../command-error.ts';
import { type ClientFlags, withClientFlags } from '../flags.ts';

const ZIP_FLAGS = ['url', 'token', 'tenant'];

function isZip(path: string): boolean {
  const found = statSync(path, { throwIfNoEntry: false });
  return found ? !found.isDirectory() : /\.zip$/i.test(path);
}

export function addSeedCommand(program: Command): void {
  withClientFlags(program.command('seed').description('load the files of a seed folder or package that have changed'))
    .argument('[source]', 'a seed folder or a zip (default: --seeds, else ./seeds)')
    .action(async (given: string | undefined, flags: ClientFlags, command: Command) => {
      const source = given ?? flags.seeds ?? 'seeds';
      if (isZip(source)) {
        const { uploadSeeds } = await import('../node/upload-seeds.ts');
        // Unless it is told otherwise, a server loads its own environment.
        return uploadSeeds(source, command.getOptionValueSource('env') === 'default' ? undefined : flags.env, flags);
      }
      const misplaced = ZIP_FLAGS.find((name) => command.getOptionValueSource(name) === 'cli');
      if (misplaced) throw new CommandError(`--${misplaced} is for a zip. Make one with: millrace pack ${source}`);
      const { seed } = await import('../node/seed.ts');
      await seed(source, flags);
    });
}
