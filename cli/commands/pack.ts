import type { Command } from 'commander';
import type { PackFlags } from '../node/pack.ts';

export function addPackCommand(program: Command): void {
  program
    .command('pack')
    .description('make a zip of a seed folder, to upload')
    .argument('<folder>', 'the seed folder')
    .option('--output <file>', "the zip to write (default: the folder's name with .zip)")
    .option('--env <name>', 'leave the other environments out')
    .option('--tenant <name>', "leave the other tenants' folders out")
    .action(async (folder: string, flags: PackFlags) => {
      const { pack } = await import('../node/pack.ts');
      await pack(folder, flags);
    });
}
