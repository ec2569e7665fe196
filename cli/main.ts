import { Command } from 'commander';
import { Refusal } from '../core/errors.ts';
import { productVersion } from '../core/version.ts';
import { CommandError } from './command-error.ts';
import { addExportCommand } from './commands/export.ts';
import { addImportCommands } from './commands/import.ts';
import { addInspectCommand } from './commands/inspect.ts';
import { addLayoutCommand } from './commands/layout.ts';
import { addPackCommand } from './commands/pack.ts';
import { addSeedCommand } from './commands/seed.ts';
import { addServeCommands } from './commands/serve.ts';
import { printable } from './terminal.ts';

const program = new Command('millrace')
  .description('A durable job service for business data')
  .version(productVersion());
addServeCommands(program);
addImportCommands(program);
addExportCommand(program);
addPackCommand(program);
addLayoutCommand(program);
addInspectCommand(program);
addSeedCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  const isForUser = error instanceof CommandError || error instanceof Refusal;
  console.error(isForUser ? `millrace: ${printable(error.message)}` : error);
  process.exitCode = 1;
}
// Native threads of the Temporal worker can outlive their work, so the exit is explicit once the output is out.
process.stdout.write('', () => process.exit());
