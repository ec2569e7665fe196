import type { Command } from 'commander';
import { type DataFlags, withDataFlags } from '../flags.ts';

export function addSeedCommand(program: Command): void {
  withDataFlags(program.command('seed').description('load the files of a seed folder that have changed'))
    .argument('[folder]', 'the seed folder (default: --seeds, else ./seeds)')
    .action(async (folder: string | undefined, flags: DataFlags) => {
      const { seed } = await import('../node/seed.ts');
      await seed(folder ?? flags.seeds ?? 'seeds', flags);
    });
}
